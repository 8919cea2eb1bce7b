import { Refusal } from './problems';

/** Refuses work while other work of its kind runs. Waiting would hold connections that it needs. */
export function oneAtATime(kind: string): <T>(work: () => Promise<T>) => Promise<T> {
  let isBusy = false;
  return async (work) => {
    if (isBusy) throw new Refusal(409, `Another ${kind} is running. Try again after it.`);
    isBusy = true;
    return work().finally(() => (isBusy = false));
  };
}
