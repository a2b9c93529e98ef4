model Circuit "A series RLC circuit that rings after a voltage step"
  StepVoltage source(V = 5, startTime = 0.001);
  Resistor resistor(R = 20);
  Inductor inductor(L = 0.01, i(start = 0, fixed = true));
  Capacitor capacitor(C = 1e-6, v(start = 0, fixed = true));
  Ground ground;

  type Voltage = Real(unit = "V");
  type Current = Real(unit = "A", displayUnit = "mA");

  connector Pin
    Voltage v "Potential";
    flow Current i "Current into the pin";
  end Pin;

  partial model OnePort "Two pins that carry the same current"
    Pin p;
    Pin n;
    Voltage v "Voltage drop";
    Current i "Current from p to n";
  equation
    v = p.v - n.v;
    i = p.i;
    p.i + n.i = 0;
  end OnePort;

  model Resistor
    extends OnePort;
    parameter Real R(unit = "Ohm", min = 0) "Resistance";
  equation
    v = R * i;
  end Resistor;

  model Inductor
    extends OnePort;
    parameter Real L(unit = "H", displayUnit = "mH", min = 0) "Inductance";
  equation
    L * der(i) = v;
  end Inductor;

  model Capacitor
    extends OnePort;
    parameter Real C(unit = "F", displayUnit = "uF", min = 0) "Capacitance";
  equation
    C * der(v) = i;
  end Capacitor;

  model StepVoltage
    extends OnePort;
    parameter Voltage V "Voltage after the step";
    parameter Real startTime(unit = "s", displayUnit = "ms") = 0 "Time of the step";
  equation
    v = if time < startTime then 0 else V;
  end StepVoltage;

  model Ground
    Pin p;
  equation
    p.v = 0;
  end Ground;
equation
  connect(source.p, resistor.p);
  connect(resistor.n, inductor.p);
  connect(inductor.n, capacitor.p);
  connect(capacitor.n, source.n);
  connect(source.n, ground.p);
  annotation(
    experiment(StopTime = 0.006),
    Documentation(
      info = "<html><p>The circuit rings at about 1.6 kHz. Raise <code>resistor.R</code> to 200 &Omega; to damp it critically.</p></html>",
      figures = {
        Figure(
          title = "Step response",
          preferred = true,
          plots = {
            Plot(curves = {Curve(y = source.v), Curve(y = capacitor.v)}),
            Plot(curves = {Curve(y = inductor.i)})})}));
end Circuit;
