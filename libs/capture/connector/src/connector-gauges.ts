import { Gauge, type Registry } from 'prom-client';
import type { ConnectorStatus } from './connector-status';

/** Connect's own states, then one for what does not exist, and one for when Connect does not answer. */
const STATES = [
  'RUNNING',
  'PAUSED',
  'STOPPED',
  'FAILED',
  'UNASSIGNED',
  'RESTARTING',
  'ABSENT',
  'UNKNOWN',
];

/** Each state has its series, so that "not running" is a zero and never a gap. */
export function connectorGauges(
  registry: Registry,
): (status: ConnectorStatus | undefined | 'unknown') => void {
  const stateGauge = (name: string, help: string) => {
    const gauge = new Gauge({ name, help, labelNames: ['state'], registers: [registry] });
    return (current = 'ABSENT') => {
      gauge.reset();
      for (const state of STATES) gauge.set({ state }, 0);
      gauge.set({ state: current }, 1);
    };
  };
  const setConnector = stateGauge('trueup_connector_state', "1 for the connector's state");
  const setTask = stateGauge('trueup_connector_task_state', '1 for the state of its one task');
  return (status) => {
    setConnector(status === 'unknown' ? 'UNKNOWN' : status?.connector.state);
    setTask(status === 'unknown' ? 'UNKNOWN' : status?.tasks[0]?.state);
  };
}
