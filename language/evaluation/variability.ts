// The variability of expressions (specification 3.8).
import type { BuiltinCall, Expr } from '../typed/expression';
import type { Local } from '../typed/function';
import { forEachChild } from '../typed/traverse';
import { elementOf, sizesOf, UNKNOWN_SIZE } from '../typed/types';
import type { Variability } from '../typed/variable';

const ORDER: readonly Variability[] = ['constant', 'parameter', 'discrete', 'continuous'];
const CONSTANT = 0;
const PARAMETER = 1;
const DISCRETE = 2;
const CONTINUOUS = 3;

function rankOf(variability: Variability): number {
  if (variability === 'continuous') return CONTINUOUS;
  if (variability === 'parameter') return PARAMETER;
  return variability === 'discrete' ? DISCRETE : CONSTANT;
}

export const higherVariability = (a: Variability, b: Variability): Variability => (rankOf(a) >= rankOf(b) ? a : b);
export const isAtMost = (variability: Variability, limit: Variability): boolean => rankOf(variability) <= rankOf(limit);

type LocalVariability = (local: Local) => Variability;

function rankOfChildren(expr: Expr, ofLocal?: LocalVariability): number {
  let highest = CONSTANT;
  forEachChild(expr, (child) => {
    if (highest < CONTINUOUS) highest = Math.max(highest, rank(child, ofLocal));
  });
  return highest;
}

function rankOfBuiltin(expr: BuiltinCall, ofLocal?: LocalVariability): number {
  switch (expr.name) {
    case 'cardinality':
    case 'isRoot':
    case 'rooted':
      return PARAMETER;
    case 'size':
      if (sizesOf(expr.args[0].type).includes(UNKNOWN_SIZE) && ofLocal) return rankOfChildren(expr, ofLocal);
      return expr.args[1] ? rank(expr.args[1], ofLocal) : CONSTANT;
    case 'pre':
    case 'edge':
    case 'change':
    case 'initial':
    case 'terminal':
    case 'sample':
    case 'inferredClock':
    case 'rationalClock':
    case 'realClock':
    case 'eventClock':
    case 'solverClock':
    case 'clockedSample':
    case 'hold':
    case 'subSample':
    case 'superSample':
    case 'shiftSample':
    case 'backSample':
    case 'noClock':
    case 'previous':
    case 'firstTick':
    case 'interval':
    case 'activeState':
    case 'ticksInState':
    case 'timeInState':
      return DISCRETE;
    case 'spatialDistribution':
    case 'inStream':
    case 'actualStream':
      return CONTINUOUS;
    case 'div':
    case 'ceil':
    case 'floor':
    case 'integer':
      return Math.min(rankOfChildren(expr, ofLocal), expr.triggersEvents ? DISCRETE : CONTINUOUS);
    default:
      return rankOfChildren(expr, ofLocal);
  }
}

function rank(expr: Expr, ofLocal?: LocalVariability): number {
  switch (expr.kind) {
    case 'number':
    case 'string':
      return CONSTANT;
    case 'variable':
      return rankOf(expr.variable.variability);
    case 'local':
      return ofLocal ? rankOf(ofLocal(expr.local)) : CONSTANT;
    case 'time':
      return CONTINUOUS;
    case 'relation':
      return Math.min(rankOfChildren(expr, ofLocal), expr.triggersEvents ? DISCRETE : CONTINUOUS);
    case 'builtin':
      return rankOfBuiltin(expr, ofLocal);
    case 'call': {
      const changesAtEvents = expr.callee.generatesEvents && elementOf(expr.type).kind !== 'Real';
      return Math.min(rankOfChildren(expr, ofLocal), changesAtEvents ? DISCRETE : CONTINUOUS);
    }
    default:
      return rankOfChildren(expr, ofLocal);
  }
}

/** Locals count as constants, as loop indices of equations do, unless `ofLocal` says otherwise. */
export function variabilityOf(expr: Expr, ofLocal?: LocalVariability): Variability {
  return ORDER[rank(expr, ofLocal)];
}

export const isParameterExpression = (expr: Expr): boolean => rank(expr) <= PARAMETER;
