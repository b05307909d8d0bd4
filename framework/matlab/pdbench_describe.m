function [m, text] = pdbench_describe(m)
%PDBENCH_DESCRIBE Completes the author's struct, and writes it as lines of a key and its fields.
if ~isstruct(m) || ~isfield(m, 'step')
    error('pdbench:method', 'it must return a struct, with a name and a step');
end
text = '';
has = {};
for field = fieldnames(m)'
    key = field{1};
    value = m.(key);
    if isa(value, 'function_handle')
        has = [has, setdiff({key}, {'start', 'step'})];
        continue
    end
    if ischar(value)
        value = {value};
    elseif ~iscell(value)
        value = num2cell(value);
    end
    if ~any(strcmp(key, {'parameters', 'ranges'}))  % which have a row for each parameter
        value = reshape(value, 1, []);
    end
    m.(key) = value;
    for i = 1:size(value, 1)
        text = [text, line_of(key, value(i, :))];
    end
end
text = [text, line_of('has', has)];
for key = {'carried', 'watched'}
    if ~isfield(m, key{1})
        m.(key{1}) = {};
    end
    m.(key{1}) = cellfun(@char, m.(key{1}), 'UniformOutput', false);
end
if ~isfield(m, 'start')
    m.start = @(p, s) s;
end
end

function text = line_of(key, fields)
text = key;
for i = 1:numel(fields)
    if isnumeric(fields{i}) || islogical(fields{i})
        field = sprintf('%.17g', fields{i});
    else
        field = regexprep(char(fields{i}), '\s', ' ');
    end
    text = sprintf('%s\t%s', text, field);
end
text = sprintf('%s\n', text);
end
