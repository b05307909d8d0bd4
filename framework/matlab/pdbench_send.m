function pdbench_send(link, word, parts, call)
%PDBENCH_SEND Writes one message. call is what an error is to name.
lengths = cellfun('prodofsize', parts);
if ~all(cellfun('isclass', parts, 'double') & cellfun('isreal', parts) & cellfun('size', parts, 1) == lengths)
    parts = columns(parts, call);
end
numbers = full([numel(parts) + 1; numel(word); lengths(:); double(word)'; vertcat(parts{:})]);
fwrite(link.out, [numel(numbers); numbers], 'double');
if link.octave  % Matlab flushes by itself
    fflush(stdout);
    fflush(link.out);
end
end

function parts = columns(parts, call)
for i = 1:numel(parts)
    v = parts{i};
    if ~(isnumeric(v) || islogical(v))
        error('pdbench:vector', '%s: a %s stands where numbers belong', call, class(v));
    elseif ~isreal(v) && any(imag(v(:)))
        error('pdbench:vector', '%s: a number is complex', call);
    elseif ~isvector(v) && ~isempty(v)
        error('pdbench:vector', '%s: a %d-by-%d matrix stands where a vector belongs; was a row added to a column?', call, size(v, 1), size(v, 2));
    end
    parts{i} = real(double(v(:)));
end
end
