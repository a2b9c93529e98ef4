import { DormandPrince } from './integrators/dormand-prince';
import { Euler, ImplicitEuler, RungeKutta4 } from './integrators/fixed-step';
import { Multistep } from './integrators/multistep';
import { Radau } from './integrators/radau';
import type { Integrator, IntegratorOptions, OdeProblem, SolverName } from './ode';

export function createIntegrator(solver: SolverName, problem: OdeProblem, options: IntegratorOptions): Integrator {
  switch (solver) {
    case 'auto':
    case 'bdf':
      return new Multistep(problem, options, solver === 'auto');
    case 'radau':
      return new Radau(problem, options);
    case 'rk45':
      return new DormandPrince(problem, options);
    case 'euler':
      return new Euler(problem, options);
    case 'implicit-euler':
      return new ImplicitEuler(problem, options);
    case 'rk4':
      return new RungeKutta4(problem, options);
  }
}
