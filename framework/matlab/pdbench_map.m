function f = pdbench_map(link, oracle, handle, count, takes_step)
%PDBENCH_MAP Returns an oracle that turns a vector of count entries, and perhaps a step, into one vector.
%   It is pdbench_ask with the message's head written once, which halves the time of a small problem's step.
lengths = [numel(oracle); 1; count; ones(takes_step, 1)];
head = [1 + numel(lengths) + sum(lengths); numel(lengths); lengths; double(oracle)'; handle];
if takes_step
    f = @(v, t) with_step(link, head, count, oracle, v, t);
else
    f = @(v) plain(link, head, count, oracle, v);
end
end

function out = plain(link, head, count, oracle, v)
if iscolumn(v) && numel(v) == count && isreal(v) && isa(v, 'double')
    out = exchange(link, [head; full(v)]);
else
    out = pdbench_ask(link, oracle, head(end), v);
end
end

function out = with_step(link, head, count, oracle, v, t)
if iscolumn(v) && numel(v) == count && isscalar(t) && isreal([v; t]) && isa([v; t], 'double')
    out = exchange(link, [head; full([v; t])]);
else
    out = pdbench_ask(link, oracle, head(end), v, t);
end
end

function out = exchange(link, numbers)
fwrite(link.out, numbers, 'double');
if link.octave
    fflush(link.out);
end
count = fread(link.in, 1, 'double');
body = fread(link.in, count, 'double');
out = body(body(2) + 4:count, 1);
if body(2) ~= 2  % the word is not 'ok'
    error('pdbench:error', '%s', pdbench_text(out));
end
end
