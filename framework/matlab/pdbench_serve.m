function pdbench_serve(name)
%PDBENCH_SERVE Answers pdbench's bridge with the method that the function of this name returns.
%   It uses only what Matlab and Octave both have. docs/bridge.md has the conversation.
link.in = fopen(getenv('PDBENCH_BRIDGE_IN'), 'r');
link.out = fopen(getenv('PDBENCH_BRIDGE_OUT'), 'w');
link.octave = exist('OCTAVE_VERSION', 'builtin') > 0;
if link.octave
    crash_dumps_octave_core(false);
end
m = [];  % the method
p = [];  % the problem
s = [];  % the run
while true
    [word, parts] = pdbench_receive(link);
    if isempty(word)  % pdbench has ended
        return
    end
    try
        switch word
            case 'step'
                for i = 1:numel(vectors)
                    s.(vectors{i}) = parts{i};
                end
                s = m.step(p, s);
                answer = state(m, s, vectors, word);
            case 'start'
                run = struct('primal', numel(parts{5}), 'dual', numel(parts{6}), 'steps_fall', parts{8});
                p = pdbench_problem(link, 0, constants(parts), parts{7}, run);
                s = struct('params', record(parts{3:4}), 'x', parts{5}, 'dual', parts{6});
                s = m.start(p, s);
                answer = state(m, s, vectors, word);
            case 'describe'
                [m, text] = pdbench_describe(feval(name));
                vectors = [{'x', 'dual'}, m.carried];
                answer = {pdbench_text(text)};
            otherwise
                answer = other_call(link, word, parts, m, p, s);
        end
        pdbench_send(link, 'ok', answer, word);
    catch failure
        if strcmp(failure.identifier, 'pdbench:decline') && strcmp(word, 'start')
            pdbench_send(link, 'decline', {pdbench_text(failure.message)}, word);
        else
            pdbench_send(link, 'error', {pdbench_text(placed(failure, name))}, word);
        end
    end
end
end

function answer = other_call(link, word, parts, m, p, s)
f = m.(word);
switch word
    case {'steps', 'paper_steps', 'twin_params'}
        answer = unrecord(f(constants(parts), record(parts{3:4})));
    case 'converges'
        answer = {f(constants(parts), record(parts{3:4}))};
    case 'region'
        answer = unrecord(f(constants(parts), parts{3}(1), parts{3}(2)));
    case {'distance', 'decrease', 'reflection'}
        answer = {f(p, s, parts{:})};
    case {'variables', 'report', 'translate'}
        [x, dual] = f(p, s, parts{:});
        answer = {x, dual};
    case 'lyapunov'
        star = struct('x', parts{1}, 'dual', parts{2});
        star.primal_gap = @(x) pdbench_ask(link, 'primal_gap', 0, x);
        star.dual_gap = @(dual) pdbench_ask(link, 'dual_gap', 0, dual);
        answer = {f(p, s, star)};
end
end

function answer = state(m, s, vectors, word)
% The vectors that pdbench holds, and then the watched numbers.
if ~isstruct(s) || ~all(isfield(s, [vectors, m.watched]))
    error('pdbench:state', '%s must return s, with the fields %s', word, strjoin([vectors, m.watched], ', '));
end
answer = cell(1, numel(vectors) + 1);
for i = 1:numel(vectors)
    answer{i} = s.(vectors{i});
end
for name = m.watched
    answer{end} = [answer{end}; double(s.(name{1})(:))];
end
end

function named = record(names, values)
named = struct();
if ~isempty(values)
    named = cell2struct(num2cell(values), regexp(char(names'), ' ', 'split'), 1);
end
end

function parts = unrecord(named)
names = fieldnames(named);
values = struct2cell(named);
wrong = find(cellfun('prodofsize', values) ~= 1, 1);
if wrong
    error('pdbench:parameter', 'the parameter %s is to be one number', names{wrong});
end
parts = {double(sprintf('%s ', names{:})), cellfun(@double, values)};
end

function c = constants(parts)
c = record(parts{1:2});
if isinf(c.max_alpha)
    c.alpha_at = @(share) c.alpha * share / (1 - share);
else
    c.alpha_at = @(share) share * c.max_alpha;
end
end

function text = placed(failure, name)
% Begins an error's message with the innermost line of the author's, and ends it with those that called that.
folder = [pwd, filesep];
places = {};
for frame = reshape(failure.stack, 1, [])
    if strncmp(frame.file, folder, numel(folder)) && frame.line > 0
        places{end + 1} = sprintf('%s:%d', frame.file(numel(folder) + 1:end), frame.line);
    end
end
if isempty(places)
    places = {[name, '.m']};
end
text = [places{1}, ': ', strtrim(failure.message)];
if numel(places) > 1
    text = sprintf('%s (called from %s)', text, strjoin(places(2:end), ', '));
end
end
