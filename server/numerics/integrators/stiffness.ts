import type { Corrector } from './corrector';

const FIRST_PATIENCE = 60;
/** Adams takes longer steps than BDF, and must still be well inside its region of stability. */
const NOT_STIFF_BELOW = 0.3;
/** Where plain iteration converges this slowly on average, stability limits the step, and not accuracy. */
const STIFF_RATE = 0.2;
const RATE_SMOOTHING = 0.1;

/** Decides between BDF and Adams. It starts with BDF, and is slower to leave it after each return. */
export class StiffnessMonitor {
  isStiff = true;
  private patience = FIRST_PATIENCE;
  private steps = 0;
  private longestStep = 0;
  private averageRate = 0;

  constructor(private readonly corrector: Corrector) {}

  noteStep(step: number): void {
    if (!this.isStiff) return this.noteRate(this.corrector.rate < 1 ? this.corrector.rate : 0);
    this.longestStep = Math.max(this.longestStep, step);
    if (++this.steps < this.patience) return;
    this.isStiff = this.longestStep * this.corrector.spectralRadius() > NOT_STIFF_BELOW;
    this.steps = this.longestStep = this.averageRate = 0;
    this.patience *= 2;
  }

  noteDivergence(): void {
    this.noteRate(1.2);
  }

  private noteRate(rate: number): void {
    this.averageRate += RATE_SMOOTHING * (rate - this.averageRate);
    this.isStiff = this.averageRate > STIFF_RATE;
  }
}
