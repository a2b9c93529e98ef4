within Some.Where;
// Every rule of the grammar, once. It parses, and means nothing.
encapsulated package Tour "A" + "tour"
  import A.B;
  import C = A.B;
  import A.*;
  import A.{b, c} "Two";
  extends Base(x = 1, break y, break connect(a.b, c[1])) annotation(z = 1);
  type Length = input Real[3](unit = "m", each final min = -1e-3) "Length" annotation(a(b = 2));
  type Color = enumeration(red "Red", 'dark green' annotation(c = 1));
  type Open = enumeration(:);
  function slope = der(f, x, y);
  replaceable package Medium = .A.Air(n = 2) constrainedby Gas(redeclare model M = N) "Medium";
  expandable connector Bus
  end Bus;
  operator record Pair
    encapsulated operator '+'
      pure function add
        input Real a[:, size(a, 1)];
        output Real b;
      external "C" b = add(a, size(a, 1)) annotation(Library = "m");
        annotation(Inline = true);
      end add;
    end '+';
    impure operator function '-'
    external;
    end '-';
  end Pair;
  redeclare final model extends Inner(k = 2) "More"
  end Inner;
  partial block Parts
    inner outer replaceable flow discrete output Real[2] a[3](start = 1) = b if c "A", d;
    stream parameter T e(x.y = break, replaceable T z constrainedby U, redeclare each final constant T w "W");
  protected
    /* A comment */
    Real f = if a then 1 elseif b then .5 else if c then 2. else 3;
  public
  initial equation
    (a, , b) = f(x, y = 2, g = function h(k = 1));
  equation
    -a^2*b/c + d .* e .^ f ./ g .+ h .- i = not a < b and c >= d or e <> f;
    a[end, :, 1:2:end - 1].b = {1, 2} + {i for i in 1:3, j} + [1, 2; 3, 4] + (a + b)[1];
    der(x) = sum(x[i] for i) + pure(f(true, "a\"b"));
    connect(a, .b.c) "Link" annotation(Line());
    if initial() then
      assert(a == b, "No");
    elseif a <= b then
    else
      for i in 1:2, j loop
        x = 1;
      end for;
    end if;
    when a > b then
      reinit(x, 0);
    elsewhen false then
    end when;
  initial algorithm
    (a, b) := f();
  algorithm
    while a loop
      if b then
        break;
      elseif c then
        return;
      else
        print("x");
      end if;
    end while;
    for i in a loop
      when b then
        x[i] := 1;
      elsewhen c then
      end when;
    end for;
  end Parts;
  class Last
    record R
    end R;
    connector C = Real;
  end Last;
end Tour;
