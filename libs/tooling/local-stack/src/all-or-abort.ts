/**
 * Runs tasks side by side. The first failure aborts the others and is thrown once they have all
 * ended, so that none of them starts a process behind the back of the clean-up.
 */
export async function allOrAbort(
  signal: AbortSignal,
  tasks: ((signal: AbortSignal) => Promise<void>)[],
): Promise<void> {
  const failure = new AbortController();
  const either = AbortSignal.any([signal, failure.signal]);
  await Promise.all(
    tasks.map((task) => task(either).catch((error: unknown) => failure.abort(error))),
  );
  either.throwIfAborted();
}
