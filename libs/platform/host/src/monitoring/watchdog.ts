import type { Alert, Cause } from '@trueup/alerts';
import type { Config } from '@trueup/config';
import { AGGREGATOR, type FollowerLag, type Health } from './health';

/** What the projector gets to speak up, when all of us have just started or got the ledger back. */
const GRACE_MS = 30_000;
/** For followers that no balance or window waits for. Some let entries gather on purpose. */
const OTHER_FOLLOWERS_MS = 3_600_000;

/** Three turns missed, and the time that a slow run may take. */
export const overdueAfterMs = ({ reconcile }: Config): number =>
  3 * reconcile.every + reconcile.catch_up_timeout + reconcile.statement_timeout;

/** A process that has seen too little neither raises nor resolves, or it would undo another's alert. */
type Verdict = Alert | 'well' | 'unsure';

const inSeconds = (ms: number) => `${Math.round(ms / 1000)} s`;

/** Tells from the ledger which stage has stopped. Every process has one, so they watch each other. */
export class Watchdog {
  private watchingSinceMs?: number;
  private readonly obstacles = new Map<string, { text: string; sinceMs: number } | undefined>();
  private readonly standing = new Map<string, { position: string; sinceMs: number }>();

  constructor(private readonly config: Config) {}

  /** What a service sees in the stream's way at one place, if anything. */
  witness(place: string, text: string | undefined, nowMs = Date.now()): void {
    const sinceMs = this.obstacles.get(place)?.sinceMs ?? nowMs;
    this.obstacles.set(place, text === undefined ? undefined : { text, sinceMs });
  }

  /** While the ledger is down no stage can move, so that time is held against none. */
  startOver(): void {
    this.watchingSinceMs = undefined;
    this.standing.clear();
  }

  /** The causes that it can judge now, and the alerts of those that are firing. */
  judge(health: Health, nowMs = Date.now()): { causes: Cause[]; firing: Alert[] } {
    const watchedMs = nowMs - (this.watchingSinceMs ??= nowMs);
    const verdicts: [Cause, Verdict][] = [
      ['pipeline_stalled', this.judgeStream(health, watchedMs, nowMs)],
      ['follower_stalled', this.judgeFollowers(health, nowMs)],
      ['reconciliation_overdue', this.judgeSchedule(health, watchedMs)],
    ];
    return {
      causes: verdicts.filter(([, verdict]) => verdict !== 'unsure').map(([cause]) => cause),
      firing: verdicts.flatMap(([, verdict]) => (typeof verdict === 'string' ? [] : verdict)),
    };
  }

  private judgeStream(health: Health, watchedMs: number, nowMs: number): Verdict {
    const { stale_after: limitMs } = this.config.alerts;
    let stalledMs = (health.silenceSeconds ?? Infinity) * 1000;
    if (stalledMs < limitMs) return 'well';
    if (watchedMs < Math.min(limitMs, GRACE_MS)) return 'unsure';

    const obstacle = [...this.obstacles.values()].find((one) => one !== undefined);
    // Without our heartbeat, silence may be an idle source, and only a witness can tell.
    if (health.heartbeatAgeSeconds === null) {
      if (!obstacle) return this.obstacles.size > 0 ? 'well' : 'unsure';
      stalledMs = Math.min(stalledMs, nowMs - obstacle.sinceMs);
      if (stalledMs < limitMs) return 'unsure';
    }
    return {
      cause: 'pipeline_stalled',
      summary: `The ledger is stale: nothing has reached it for ${inSeconds(stalledMs)}, ${obstacle ? `and ${obstacle.text}` : 'not even a heartbeat'}.`,
      details: {},
      nextStep: 'trueup connector status, then: trueup wait --timeout 10',
    };
  }

  private judgeFollowers(health: Health, nowMs: number): Verdict {
    const followers = health.followers.filter(({ isOccasional }) => !isOccasional);
    const states = followers.map((follower) => this.stateOf(follower, nowMs));
    const stalled = followers.filter((_, index) => states[index] === 'stalled');
    if (stalled.length === 0) return states.includes('unsure') ? 'unsure' : 'well';
    const lines = stalled.map(
      ({ name, entries, seconds }) =>
        `The ${name} has stopped: its backlog of ${entries} has waited for ${inSeconds(seconds * 1000)}.`,
    );
    return {
      cause: 'follower_stalled',
      summary: lines.join(' '),
      details: {},
      nextStep: 'Start that service. If it is running, read its /readyz.',
    };
  }

  /** A follower that is far behind but moving is only catching up. */
  private stateOf({ name, position, batches, seconds }: FollowerLag, nowMs: number) {
    const { stale_after: staleMs } = this.config.alerts;
    const limitMs = name === AGGREGATOR ? staleMs : Math.max(staleMs, OTHER_FOLLOWERS_MS);
    const before = this.standing.get(name);
    const sinceMs = batches > 0 && before?.position === position ? before.sinceMs : nowMs;
    this.standing.set(name, { position, sinceMs });
    if (seconds * 1000 < limitMs || (before && before.position !== position)) return 'well';
    return nowMs - sinceMs >= limitMs ? 'stalled' : 'unsure';
  }

  private judgeSchedule({ uncheckedSeconds }: Health, watchedMs: number): Verdict {
    const limitMs = overdueAfterMs(this.config);
    const uncheckedMs = (uncheckedSeconds ?? 0) * 1000;
    if (uncheckedMs < limitMs) return 'well';
    if (watchedMs < limitMs) return 'unsure';
    return {
      cause: 'reconciliation_overdue',
      summary: `The books have not been checked for ${inSeconds(uncheckedMs)}: the reconciler is down or stuck.`,
      details: {},
      nextStep: 'trueup run reconciler',
    };
  }
}
