import type { StoredAlert } from './alert-store';
import type { Outbox } from './outbox';

/** Incidents as `trueup alerts list --json` and the API write them. */
export async function describeAlerts(alerts: StoredAlert[], outbox: Outbox) {
  const deliveries = await outbox.deliveriesOf(alerts.map(({ id }) => id));
  return alerts.map(({ nextStep, openedAt, resolvedAt, acceptedBy, ...alert }) => ({
    ...alert,
    state: stateOf(resolvedAt, acceptedBy),
    next_step: nextStep,
    opened_at: openedAt,
    resolved_at: resolvedAt,
    accepted_by: acceptedBy,
    undelivered: deliveries
      .filter(({ alertId, state }) => alertId === alert.id && state !== 'delivered')
      .map(
        ({ channel, state, lastError }) => `${channel}: ${state} (${lastError ?? 'not yet tried'})`,
      ),
  }));
}

function stateOf(
  resolvedAt: string | null,
  acceptedBy: string | null,
): 'open' | 'resolved' | 'accepted' {
  if (resolvedAt === null) return 'open';
  return acceptedBy === null ? 'resolved' : 'accepted';
}
