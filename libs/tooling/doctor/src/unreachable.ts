import { describeError, UserError } from '@trueup/errors';

/** Turns whatever kept a neighbour from answering into a failure with advice. */
export const unreachable =
  (neighbour: string, variable: string) =>
  (error: unknown): never => {
    if (error instanceof UserError) throw error;
    throw new UserError(
      `Cannot reach ${neighbour}: ${describeError(error)}`,
      `Start it, or correct ${variable}.`,
    );
  };
