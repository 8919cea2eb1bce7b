import { once } from 'node:events';
import { connect } from 'node:net';
import { channelsOf } from '@trueup/alerts';
import { describeError, type Fault } from '@trueup/errors';
import { queryRows } from '@trueup/postgres';
import type { Setup } from './setup';
import type { Verdict } from './verdict';

type Channel = ReturnType<typeof channelsOf>[number];

const CONNECT_MS = 5_000;
const TRY_IT = 'trueup alerts test';

const VARIABLES: Record<string, string> = {
  pagerduty: 'TRUEUP_PAGERDUTY_ROUTING_KEY and TRUEUP_PAGERDUTY_URL',
  alertmanager: 'TRUEUP_ALERTMANAGER_URL',
  slack: 'TRUEUP_SLACK_WEBHOOK_URL',
  webhook: 'TRUEUP_WEBHOOK_URL',
};

const adviceOn = ({ name }: Channel) =>
  `Check ${VARIABLES[name] ?? 'its address'}, then try it with: ${TRY_IT}`;

/** No request is sent, so a wrong key shows only once a notice has been refused for it. */
export async function checkPager(setup: Setup): Promise<Verdict> {
  const channels = channelsOf(setup.context.env, setup.config);
  if (channels.length === 0) {
    const problem = 'No channel is set, so an alert reaches only the log and "trueup status".';
    const advice =
      'Set TRUEUP_PAGERDUTY_ROUTING_KEY, TRUEUP_ALERTMANAGER_URL, TRUEUP_SLACK_WEBHOOK_URL or TRUEUP_WEBHOOK_URL.';
    return { summary: 'none', warnings: [{ problem, advice }] };
  }
  const faults = await Promise.all(
    channels.map(async (one) => (await connectionFault(one)) ?? (await deliveryFault(setup, one))),
  );
  return {
    summary: `${channels.map(({ name }) => name).join(', ')} can be reached; to send a test alert, run: ${TRY_IT}`,
    failures: faults.filter((fault) => fault !== undefined),
  };
}

async function connectionFault(channel: Channel): Promise<Fault | undefined> {
  const { url } = channel.toPost({
    cause: 'test',
    action: 'resolve',
    id: '',
    summary: '',
    details: {},
    nextStep: '',
    openedAt: new Date().toISOString(),
  });
  const { host, hostname, port, protocol } = new URL(url);
  const socket = connect(
    Number(port || (protocol === 'https:' ? 443 : 80)),
    hostname.replace(/^\[|\]$/g, ''),
  );
  try {
    await once(socket, 'connect', { signal: AbortSignal.timeout(CONNECT_MS) });
    return undefined;
  } catch (error) {
    const problem = `Cannot reach ${channel.name} at ${host}: ${describeError(error)}`;
    return { problem, advice: adviceOn(channel) };
  } finally {
    socket.destroy();
  }
}

async function deliveryFault({ context }: Setup, channel: Channel): Promise<Fault | undefined> {
  if (!context.env.optional('TRUEUP_DATABASE_URL')) return undefined;
  const [last] = await queryRows<{ state: string; error: string | null }>(
    context.ledger,
    `SELECT state, last_error AS error FROM alert_deliveries
     WHERE channel = $1 AND attempts > 0 ORDER BY event_id DESC LIMIT 1`,
    [channel.name],
  ).catch(() => []);
  if (!last?.error) return undefined;
  const fate = last.state === 'refused' ? 'refused' : 'has yet to take';
  return {
    problem: `${channel.name} ${fate} the last notice (${last.error}).`,
    advice: adviceOn(channel),
  };
}
