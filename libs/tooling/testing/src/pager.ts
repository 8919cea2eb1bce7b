import { type StandIn, startStandIn } from './stand-in';

export interface PagerEvent {
  routing_key?: string;
  event_action?: string;
  dedup_key?: string;
  payload?: {
    summary?: string;
    source?: string;
    severity?: string;
    custom_details?: Record<string, unknown>;
  };
  links?: { href: string }[];
}

export interface Pager extends StandIn {
  env: Record<string, string>;
  /** The accepted events, of one cause or of all. */
  events: (cause?: string) => PagerEvent[];
}

const ROUTING_KEY = 'stand0in0routing0key000000000000';
const MAX_BODY_BYTES = 512 * 1024;

/** PagerDuty's Events API v2, as strict as its documentation. */
export async function startPager(): Promise<Pager> {
  const standIn = await startStandIn(({ path, body }) => {
    const isAccepted =
      path === '/v2/enqueue' &&
      Buffer.byteLength(body) <= MAX_BODY_BYTES &&
      isValid(JSON.parse(body) as PagerEvent);
    return isAccepted
      ? { status: 202, body: '{"status":"success"}' }
      : { status: 400, body: '{"status":"invalid event"}' };
  });
  return {
    ...standIn,
    env: {
      TRUEUP_PAGERDUTY_ROUTING_KEY: ROUTING_KEY,
      TRUEUP_PAGERDUTY_URL: `${standIn.url}/v2/enqueue`,
    },
    events: (cause = '') =>
      standIn.received
        .filter(({ status }) => status === 202)
        .map(({ body }) => JSON.parse(body) as PagerEvent)
        .filter(({ dedup_key }) => dedup_key?.endsWith(cause)),
  };
}

function isValid({ routing_key, event_action, dedup_key, payload }: PagerEvent): boolean {
  if (routing_key !== ROUTING_KEY || (dedup_key?.length ?? 0) > 255) return false;
  if (event_action === 'resolve') return Boolean(dedup_key);
  const { summary = '', source, severity = '' } = payload ?? {};
  const isKnownSeverity = ['critical', 'error', 'warning', 'info'].includes(severity);
  return (
    event_action === 'trigger' &&
    summary !== '' &&
    summary.length <= 1024 &&
    Boolean(source) &&
    isKnownSeverity
  );
}
