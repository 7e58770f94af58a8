import { setImmediate } from 'node:timers/promises';

/** The longest that a query keeps the event loop to itself, in ms. */
const SLICE = 10;

/** A query's time limit. Long loops ask `due`, and then `pause`, so that a server goes on answering. */
export class Clock {
  private readonly start = performance.now();
  private readonly limit: number;
  private resumed = this.start;

  constructor(seconds: number) {
    this.limit = seconds * 1000;
  }

  /** Whether this share of the time is used up. */
  past(share = 1): boolean {
    return performance.now() - this.start >= share * this.limit;
  }

  get secondsLeft(): number {
    return Math.max(0, this.start + this.limit - performance.now()) / 1000;
  }

  get due(): boolean {
    return performance.now() - this.resumed > SLICE;
  }

  async pause(): Promise<void> {
    await setImmediate();
    this.resumed = performance.now();
  }
}
