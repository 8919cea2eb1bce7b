import type { Alert, AlertPage } from '@trueup/api';
import { useState } from 'react';
import { LIVE, useAnswer } from '../api/use-answer';
import { useAction } from '../api/use-task';
import { counted } from '../format/figures';
import { inWords } from '../format/words';
import { ActionForm } from '../ui/action-form';
import { Card } from '../ui/card';
import { Dialog } from '../ui/dialog';
import { Notice } from '../ui/notice';
import { OperatorOnly } from '../ui/operator-only';
import { Time } from '../ui/time';

export function OpenAlerts() {
  const { data, error } = useAnswer<AlertPage>('/alerts?state=open', LIVE);
  const [accepting, setAccepting] = useState<Alert>();
  const alerts = error ? [] : (data?.alerts ?? []);
  return (
    <>
      {error && <Notice tone="unsure" title="Could not tell whether any alert is open" />}
      {alerts.length > 0 && (
        <Card title={counted(alerts.length, 'open alert')}>
          <ul className="alerts">
            {alerts.map((alert) => (
              <li key={alert.id}>
                <AlertText alert={alert} />
                <OperatorOnly>
                  <button onClick={() => setAccepting(alert)}>Accept…</button>
                </OperatorOnly>
              </li>
            ))}
          </ul>
        </Card>
      )}
      {accepting && <AcceptDialog alert={accepting} onClose={() => setAccepting(undefined)} />}
    </>
  );
}

function AlertText({ alert }: { alert: Alert }) {
  return (
    <div>
      <strong>{inWords(alert.cause)}</strong>{' '}
      <span className="muted small">
        since <Time at={alert.opened_at} />
      </span>
      <p>{alert.summary}</p>
      <p className="muted small">
        Next step: <code>{alert.next_step}</code>
      </p>
      {alert.undelivered.map((channel) => (
        <p key={channel} className="failure small">
          Not delivered: {channel}
        </p>
      ))}
    </div>
  );
}

function AcceptDialog({ alert, onClose }: { alert: Alert; onClose: () => void }) {
  const action = useAction<Alert>(`/alerts/${alert.id}/accept`);
  return (
    <Dialog title="Accept this alert" onClose={onClose}>
      <ActionForm
        action={action}
        verb="Accept"
        needsNote
        outcome={() => <Notice tone="plain" title="Accepted" />}
      >
        <p>{alert.summary}</p>
        <p className="muted">
          Accepting ends the incident and fixes nothing. A difference that grows will raise the
          alert again.
        </p>
      </ActionForm>
    </Dialog>
  );
}
