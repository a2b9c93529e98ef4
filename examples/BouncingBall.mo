model BouncingBall "A ball that loses some of its speed at each bounce"
  parameter Real h0(unit = "m", min = 0) = 1 "Height of the drop";
  parameter Real e(unit = "1", min = 0, max = 1) = 0.8 "Coefficient of restitution";
  parameter Real g(unit = "m/s2") = 9.81 "Gravity";
  parameter Real vRest(unit = "m/s") = 0.01 "Below this speed the ball stays on the floor";
  output Real h(unit = "m", start = h0, fixed = true) "Height";
  output Real v(unit = "m/s", start = 0, fixed = true) "Velocity, upwards";
  Boolean resting(start = false, fixed = true) "Lies on the floor";
  Integer bounces(start = 0, fixed = true) "Bounces so far";
equation
  der(h) = v;
  der(v) = if resting then 0 else -g;
  when h < 0 then
    resting = -e * pre(v) < vRest;
    bounces = pre(bounces) + 1;
    reinit(v, if resting then 0 else -e * pre(v));
  end when;
  annotation(experiment(StopTime = 5));
end BouncingBall;
