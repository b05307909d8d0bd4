function varargout = pdbench_ask(link, oracle, varargin)
%PDBENCH_ASK Calls an oracle, with the handle of its object and then its arguments.
pdbench_send(link, oracle, varargin, oracle);
[word, varargout] = pdbench_receive(link);
if isempty(word)
    exit(0);  % pdbench has ended
elseif ~strcmp(word, 'ok')
    error(['pdbench:', word], '%s', pdbench_text(varargout{1}));
end
end
