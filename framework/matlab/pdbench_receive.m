function [word, parts] = pdbench_receive(link)
%PDBENCH_RECEIVE Reads one message. Its parts are columns. The word is empty once the pipe has closed.
count = fread(link.in, 1, 'double');
if isempty(count)
    word = '';
    parts = {};
    return
end
body = fread(link.in, count, 'double');
parts = mat2cell(body(body(1) + 2:end, 1), body(2:body(1) + 1));
word = char(parts{1}');
parts = parts(2:end);
end
