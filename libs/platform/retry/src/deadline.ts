/** Stops waiting for a neighbour that has frozen. The work itself is not cancelled. */
export async function withDeadline<T>(ms: number, neighbour: string, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const overdue = new Promise<never>((_, reject) => {
    timer = setTimeout(
      () => reject(new Error(`${neighbour} did not answer in ${ms / 1000} s`)),
      ms,
    );
  });
  try {
    return await Promise.race([work, overdue]);
  } finally {
    clearTimeout(timer);
  }
}
