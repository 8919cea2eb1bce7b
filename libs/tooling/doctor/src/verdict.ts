import type { Fault } from '@trueup/errors';

export interface Verdict {
  /** What was found in order. It is shown only if nothing failed. */
  summary: string;
  failures?: Fault[];
  /** What works, but deserves a look. */
  warnings?: Fault[];
}

/** A check does not apply, or needs something whose failure another check reports. */
export class NotChecked extends Error {}
