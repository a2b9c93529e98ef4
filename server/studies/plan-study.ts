import type { StudyResult } from '../protocol/study';
import type { Plan, StudyContext } from './context';
import { planEstimation } from './estimate/estimate-study';
import { planLinearization } from './linearize/linearize-study';
import { planOptimization } from './optimize/optimize-study';
import { planSensitivity } from './sensitivity-study';
import { planSteady } from './steady/steady-study';
import { planSurrogate } from './surrogate-study';
import { planSweep } from './sweep/sweep-study';

export function planStudy(context: StudyContext): Plan<StudyResult> {
  const { study } = context;
  switch (study.kind) {
    case 'steady':
      return planSteady(context, study);
    case 'sweep':
      return planSweep(context, study);
    case 'sensitivity':
      return planSensitivity(context, study);
    case 'linearize':
      return planLinearization(context, study);
    case 'estimate':
      return planEstimation(context, study);
    case 'optimize':
      return planOptimization(context, study);
    case 'surrogate':
      return planSurrogate(context, study);
  }
}
