import { type Amount, sum } from '@trueup/money';
import { type RevenueWindow, WINDOWS, type WindowSize } from './revenue-report';

/** About one a pixel. Past this, the empty windows are left out. */
const MAX_FILLED_BARS = 1_500;

export interface RevenueBar {
  /** A day's is its midnight in UTC, so that all days are equally long. */
  epochMs: number;
  /** Null while a rate is missing, since a part must not pass for the whole. */
  net: string | null;
  isRestated: boolean;
}

/** A bar for each window, the empty ones between them included. `rows` are in order of time. */
export function barsOf(rows: RevenueWindow[], size: WindowSize, isNative: boolean): RevenueBar[] {
  const bars = new Map<number, RevenueBar>();
  for (const row of rows) {
    const epochMs = Date.parse(size === '1d' ? row.day : row.window_start);
    const { net, isRestated } = bars.get(epochMs) ?? emptyBar(epochMs);
    const own = isNative ? row.net : row.reporting_net;
    bars.set(epochMs, {
      epochMs,
      net: net === null || own === null ? null : sum([net, own] as Amount[]),
      isRestated: isRestated || row.restated_at !== null,
    });
  }

  const { stepMs } = WINDOWS[size];
  const held = [...bars.values()];
  const spanMs = (held.at(-1)?.epochMs ?? 0) - (held[0]?.epochMs ?? 0);
  if (spanMs / stepMs > MAX_FILLED_BARS) return held;
  return held.flatMap((bar, place) => {
    const steps = Math.floor(((held[place + 1] ?? bar).epochMs - bar.epochMs) / stepMs);
    const gap = Array.from({ length: steps - 1 }, (_, at) => bar.epochMs + (at + 1) * stepMs);
    return [bar, ...gap.map(emptyBar)];
  });
}

const emptyBar = (epochMs: number): RevenueBar => ({ epochMs, net: '0', isRestated: false });
