interface State {
  state: string;
  trace?: string;
}

export interface ConnectorStatus {
  connector: State;
  tasks: (State & { id: number })[];
}

/** Someone paused or stopped it, and only they should set it going again. */
export const isHeld = (status: ConnectorStatus | undefined): boolean =>
  ['PAUSED', 'STOPPED'].includes(status?.connector.state ?? '');

export const hasFailed = (status: ConnectorStatus | undefined): boolean =>
  [status?.connector, ...(status?.tasks ?? [])].some((one) => one?.state === 'FAILED');

/** Why a connector is not capturing changes, or undefined if it is. */
export function troubleWith(status: ConnectorStatus | undefined): string | undefined {
  if (!status) return 'The connector does not exist';
  // A connector stays RUNNING while its task has failed.
  const idle = [status.connector, ...status.tasks].find(({ state }) => state !== 'RUNNING');
  if (!idle) return status.tasks.length === 0 ? 'The connector has no task yet' : undefined;
  const causes = idle.trace
    ?.split('\n')
    .filter((line, index) => index === 0 || line.startsWith('Caused by'));
  const what = idle === status.connector ? 'The connector' : "The connector's task";
  return [`${what} is ${idle.state}`, causes?.at(-1)?.replace('Caused by: ', '')]
    .filter(Boolean)
    .join(': ');
}
