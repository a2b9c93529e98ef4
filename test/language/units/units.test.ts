import { describe, expect, test } from 'vitest';
import { inferredUnits } from '../../../language/check/inferred-units';
import { UnitFault } from '../../../language/units/parse-unit';
import { enteredValue } from '../../../language/units/quantity';
import { readUnitFile } from '../../../language/units/unit-file';
import { standardUnits } from '../../../language/units/unit-table';
import { applyFix, checkText, expectMarks, FILE, projectWith } from '../../support/check-text';
import { runText } from '../../support/run-model';

const table = standardUnits();

describe('entered values', () => {
  test.each([
    ['36km/h', 'm/s', 10],
    ['1 m/s^2', 'cm.s-2', 100],
    ['2 m**2', 'dm2', 200],
    ['1 m²', 'm2', 1],
    ['20°C', 'K', 293.15],
    ['212 degF', 'degC', 100],
    ['10 lbs', 'kg', 4.5359237],
    ['1 ft', 'in', 12],
    ['1 kW*h', 'MJ', 3.6],
    ['1 N m', 'J', 1],
    ['1 J/kg/K', 'J/(kg.K)', 1],
    ['1 KiB', 'bit', 8192],
    ['4.7 µF', 'nF', 4700],
    ['1 kΩ', 'Ohm', 1000],
    ['1 dam', 'm', 10],
    ['1 min', 's', 60],
    ['1 mm', 'Qm', 1e-33],
    ['60 1/min', 'Hz', 1],
    ['30 rpm', 'rad/s', Math.PI],
    ['50%', '', 0.5],
    ['1e3', 'm', 1000],
    ['1eV', 'J', 1.602176634e-19],
    ['4 V/Hz(1/2)', 'V.s^0.5', 4],
  ])('%s in %s', (text, unit, value) => {
    expect(enteredValue(text, { name: 'x', unit }, table) / value).toBeCloseTo(1, 13);
  });

  test('a difference of temperatures has no offset', () => {
    expect(enteredValue('9 degF', { name: 'x', unit: 'K', absoluteValue: false }, table)).toBe(5);
  });

  test.each([
    ['3 kg', 'm', /'m'.*'kg'/],
    ['3 kg', '', /has no unit/],
    ['3 KW', 'W', /Did you mean 'kW'/],
    ['3 J/kg.K', 'J', /ambiguous/],
    ['3 m/', 'm', /expected a symbol/],
    ['fast', 'm', /expected a number/],
  ])('%s is refused for %s', (text, unit, message) => {
    expect(() => enteredValue(text, { name: 'x', unit }, table)).toThrow(message);
  });

  test('units are case-sensitive', () => {
    expect(table.parse('pa.s')).not.toEqual(table.parse('Pa.s'));
    expect(table.parse('hz')).toBeInstanceOf(UnitFault);
  });
});

const DECLARATIONS = `
  parameter Real x(unit = "m") = 2, c(unit = "cm") = 50, m(unit = "kg") = 3, t(unit = "s") = 4, k = 5;
  parameter Real T(unit = "K") = 300, C(unit = "degC") = 20, angle(unit = "deg") = 30;
  type Difference = Real(unit = "K") annotation(absoluteValue = false);
  parameter Difference dT = 10;
  function square input Real u; output Real y; algorithm y := u*u; end square;
  function period input Real l(unit = "m"); output Real y(unit = "s"); algorithm y := 2*sqrt(l); end period;`;
const model = (body: string) => `model Test ${DECLARATIONS}\n${body}\nend Test;`;
const value = (unit: string, expression: string) => `Real y(unit = "${unit}") = ${expression};`;

describe('checks', () => {
  test.each([
    ['N', 'm*x/t^2', '', ''],
    ['m', 'sqrt(x*x) + abs(x)', '', ''],
    ['m', '2*x', '', ''],
    ['m', '5', '', ''],
    ['m', 'x + 5', '', 'unit-mismatch'],
    ['m', 'x + 0', '', ''],
    ['N', '9.81*m', '', 'unit-mismatch'],
    ['1', 'sin(time)', '', 'unit-mismatch'],
    ['1', 'sin(time/t)', '', ''],
    ['m', 'sin(time/t)', '', 'unit-mismatch'],
    ['m', 'm*sin(time/t)', 'unit-mismatch', 'unit-mismatch'],
    ['N', 'k*x', '', ''],
    ['cm', '100*x', '', ''],
    ['K', 'C + 273.15', '', 'unit-mismatch'],
    ['degC', 'C + dT', '', ''],
    ['m2', 'square(x)', '', ''],
    ['m', 'square(x)', 'unit-mismatch', 'unit-mismatch'],
    ['s', 'period(m)', 'unit-mismatch', 'unit-mismatch'],
    ['m', 'x + m', 'unit-mismatch', 'unit-mismatch'],
    ['m', 'if x > m then x else 0', 'unit-mismatch', 'unit-mismatch'],
    ['m', 'if time > t then x else m', 'unit-mismatch', 'unit-mismatch'],
    ['m', 'max(x, t)', 'unit-mismatch', 'unit-mismatch'],
    ['1', 'exp(x)', 'unit-mismatch', 'unit-mismatch'],
    ['m', 'c', 'unit-scale', 'unit-scale'],
    ['K', 'C', 'unit-scale', 'unit-scale'],
    ['1', 'sin(angle)', 'unit-scale', 'unit-scale'],
  ])('%s = %s', (unit, expression, warn, strict) => {
    for (const [units, code] of [
      ['warn', warn],
      ['strict', strict],
      ['off', ''],
    ] as const) {
      const found = checkText(model(value(unit, expression)), { units }).diagnostics.filter(
        ({ range }) => range!.start > model('').length - 12,
      );
      expect(found.map(({ severity, code }) => `${severity} ${code}`)).toEqual(
        code ? [`${units === 'strict' ? 'error' : 'warning'} ${code}`] : [],
      );
    }
  });

  test.each([
    ['der', 'Real s(unit = "m", start = 0, fixed = true);\nequation\nder(s) = x; //! unit-mismatch'],
    ['an inferred unit, whatever the order', 'Real a(unit = "s") = b; //! unit-mismatch\nReal b = d/t;\nReal d = x;'],
    ['a parameter', 'parameter Real p(unit = "s") = x; //! unit-mismatch'],
    ['an algorithm', 'Real a(unit = "s");\nalgorithm\na := t;\na := x; //! unit-mismatch'],
    [
      'a function',
      'function f input Real a(unit = "m"); output Real b(unit = "s"); algorithm\nb := a; //! unit-mismatch\nend f;',
    ],
    [
      'a constant of a package',
      'package P constant Real g(unit = "m/s2") = 9.81; end P;\nReal a(unit = "J") = m*P.g; //! unit-mismatch',
    ],
    [
      'a connection',
      'connector In = input Real; connector Out = output Real; In a(unit = "V"); Out b(unit = "A");\nequation\nconnect(a, b); //! unit-mismatch',
    ],
    ['a unit of a type', 'type L = Real(unit = "metr"); //! unknown-unit'],
    ['a display unit', 'Real a(unit = "m", displayUnit = "kg") = 1; //! unit-mismatch'],
  ])('%s', (_name, body) => void expectMarks(model(body)));

  test.each(['0 = if time > t then v - x else i;', 'if time > t then v = 5; else 0 = if i > m then i else v; end if;'])(
    'each branch is an equation: %s',
    (equation) => {
      const text = `model Test parameter Real x(unit = "m") = 1, m(unit = "kg") = 1, t(unit = "s") = 1;
      Real v(unit = "m"), i(unit = "kg"); equation ${equation} v/x = i/m; end Test;`;
      expectMarks(text, { units: 'strict' });
    },
  );

  test('a message gives both units', () => {
    expect(checkText(model(value('W', 'm*x/t/t'))).first('unit-mismatch').message).toBe(
      "'y' is in 'W', but its value is in 'N'.",
    );
  });

  test('nothing is reported inside a library', () => {
    const files = {
      '/libraries/Wrong.mo':
        'model Wrong Real a(unit = "m") = time, b(unit = "furlung") = 1, c(unit = "s") = a; end Wrong;',
    };
    expectMarks('model Test extends Wrong; Wrong w; end Test;', { files });
  });

  test.each([
    ['m', 'x + c', 'x + 0.01*c'],
    ['m', 'c + c', '0.01*(c + c)'],
    ['K', 'C', 'C + 273.15'],
  ])('a fix converts %s = %s', (unit, expression, fixed) => {
    const text = model(value(unit, expression));
    const repaired = applyFix(text, checkText(text).first('unit-scale').fixes![0]);
    expect(repaired).toBe(model(value(unit, fixed)));
    expectMarks(repaired);
  });

  test('hovers get inferred units', () => {
    const project = projectWith(model('Real v = x/t; Real e = m*v^2/2; Real s; equation der(s) = v;'));
    const scope = project.findModel({ file: FILE });
    const units = inferredUnits(project.contextFor(FILE), scope).map(({ name, unit }) => `${name} ${unit}`);
    expect(units.sort()).toEqual(['e J', 's m', 'v m/s']);
  });
});

describe('conversion', () => {
  const project = { convertUnits: true, units: 'warn' } as const;
  test.each([
    ['m', 'x + c', 2.5],
    ['m', '2*c + k*c', 3.5],
    ['l', 'x*c*c', 500],
    ['1', '1 + c/x', 1.25],
    ['1', 'sin(angle)', 0.5],
    ['m', 'if c > x then c else x', 2],
    ['m', 'max(c, x)', 2],
    ['degF', 'C + dT', 86],
    ['K', 'T - C', 6.85],
    ['K', '(C + C)/2', 293.15],
    ['K.m', 'C*x', 586.3],
    ['ms', 'time', 1000],
    ['s', 'period(c)', Math.SQRT2],
  ])('%s = %s', (unit, expression, expected) => {
    expect(runText(model(value(unit, expression)), { project }).at('y')).toBeCloseTo(expected, 9);
  });

  test('derivatives, parameters and connections convert', () => {
    const run = runText(
      model(`connector Litres Real p(unit = "bar"); flow Real q(unit = "l/s"); end Litres;
        connector Si Real p(unit = "Pa"); flow Real q(unit = "m3/s"); end Si;
        model A Litres port; equation port.p = 2; end A;
        model B Si port; equation port.q = 0.003; end B;
        A a; B b;
        parameter Real v(unit = "km/h") = x/t;
        Real s(unit = "m", start = c, fixed = true);
        equation connect(a.port, b.port); der(s) = v;`),
      { project },
    );
    expect(['b.port.p', 'a.port.q', 'v', 's'].map((name) => Number(run.at(name).toPrecision(8)))).toEqual([
      2e5, -3, 1.8, 1,
    ]);
  });
});

describe('unit files', () => {
  test('the nearest one applies', () => {
    const files = { '/acausal.units.json': '{"version": 1, "units": {"smoot": "1.7018 m"}}' };
    expectMarks('model Test Real a(unit = "smoot") = 1;\nReal b(unit = "m") = a; //! unit-scale\nend Test;', { files });
  });

  test.each([
    ['{"units": {}}', /"version": 1/],
    ['{"version": 2, "units": {}}', /"version": 1/],
    ['{"version": 1, "units": {"m": "2 m"}}', /already defined/],
    ['{"version": 1, "units": {"x": "2 metr"}}', /Did you mean/],
    ['{"version": 1, "units": {"x": "-2 m"}}', /positive/],
    ['{"version": 1, "units": {"x": {"value": "m", "prefix": true}}}', /Unknown key "prefix"/],
    ['{"version": 1 "units": {}}', /comma expected/],
  ])('%s is refused', (text, message) => {
    expect(readUnitFile('/u.json', text).diagnostics.map((each) => each.message)).toEqual([
      expect.stringMatching(message),
    ]);
  });
});
