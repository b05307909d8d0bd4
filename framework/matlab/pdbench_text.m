function converted = pdbench_text(given)
%PDBENCH_TEXT Turns text into the numbers of its bytes in UTF-8, or those back into text.
isOctave = exist('OCTAVE_VERSION', 'builtin') > 0;  % where a character is such a byte already
if ischar(given) && isOctave
    converted = double(given(:));
elseif ischar(given)
    converted = double(unicode2native(given, 'UTF-8'))';
elseif isOctave
    converted = char(given');
else
    converted = native2unicode(uint8(given'), 'UTF-8');
end
end
