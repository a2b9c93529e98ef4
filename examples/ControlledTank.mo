model ControlledTank "A PI controller holds the level of a tank while its drain opens"
  parameter Real setpoint(unit = "m", min = 0, max = 2) = 1.2 "Wanted level";
  parameter Real openingTime(unit = "s") = 300 "When the drain opens further";
  Tank tank(area = 0.5, level(start = 0.2, fixed = true));
  Controller controller(gain = 4, integralTime = 40);
  Pump pump(maxFlow = 0.012);
  output Real level(unit = "m") = tank.level "Level in the tank";
  output Real inflow(unit = "m3/s", displayUnit = "l/s") = pump.delivery "Flow from the pump";

  connector Input = input Real;
  connector Output = output Real;

  model Tank "An open tank that drains through a hole in its floor"
    parameter Real area(unit = "m2", min = 0) "Cross section";
    parameter Real height(unit = "m") = 2 "Height of the rim";
    constant Real g(unit = "m/s2") = 9.81;
    Input inflow(unit = "m3/s", displayUnit = "l/s");
    Input drainArea(unit = "m2", displayUnit = "cm2");
    Output level(unit = "m", min = 0, max = height) "Height of the surface";
    Real outflow(unit = "m3/s", displayUnit = "l/s") "Flow through the drain";
  equation
    outflow = drainArea * sqrt(2 * g * max(level, 0));
    area * der(level) = inflow - outflow;
  end Tank;

  block Controller "Proportional and integral action, limited to the range from 0 to 1"
    type Mode = enumeration(P "Proportional only", PI "Proportional and integral");
    parameter Mode mode = Mode.PI "Kind of control";
    parameter Boolean antiWindup = true "Unwind the integral while the command is limited";
    parameter Real gain(min = 0, max = 20) "Command for each metre of deviation";
    parameter Real integralTime(unit = "s", min = 1) "Time in which the integral repeats the proportional part";
    Input deviation "Setpoint minus measurement";
    Output command "From 0 to 1";
    Real integral(start = 0, fixed = true);
    Real demand "The command before it is limited";
  equation
    demand = gain * deviation + (if mode == Mode.PI then integral else 0);
    command = min(1, max(0, demand));
    integralTime * der(integral) = gain * deviation + (if antiWindup then command - demand else 0);
  end Controller;

  block Pump "Follows its command with a lag"
    parameter Real maxFlow(unit = "m3/s", displayUnit = "l/s") "Flow at full speed";
    parameter Real lag(unit = "s", min = 0.1) = 8 "Time constant";
    Input command;
    Output delivery(unit = "m3/s", displayUnit = "l/s", start = 0, fixed = true);
  equation
    lag * der(delivery) = maxFlow * command - delivery;
  end Pump;
equation
  controller.deviation = setpoint - tank.level;
  tank.drainArea = if time < openingTime then 0.0008 else 0.0018;
  connect(controller.command, pump.command);
  connect(pump.delivery, tank.inflow);
  annotation(experiment(StopTime = 600));
end ControlledTank;
