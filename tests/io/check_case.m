function check_case(value, expected_class, extents, real_bytes, imaginary_bytes)
  % Fails unless VALUE has this class, these extents and, part by part, these bytes.
  assert(class(value), expected_class);
  assert(size(value), size(zeros(extents)));
  check_bytes(real(value), expected_class, real_bytes);
  if nargin == 5
    assert(iscomplex(value) || isempty(value));
    check_bytes(imag(value), expected_class, imaginary_bytes);
  end
end

function check_bytes(part, expected_class, bytes)
  if strcmp(expected_class, 'logical')
    expected_class = 'uint8';
    part = uint8(part);
  end
  expected = typecast(uint8(bytes(:)'), expected_class);
  assert(isequaln(part(:), expected(:)));
  if isfloat(part)
    zero = part(:) == 0;
    assert(isequal(1 ./ part(zero)(:), 1 ./ expected(zero)(:)));
  end
end
