import type { DeadLetter, WholeDeadLetter } from '@trueup/api';
import { useState } from 'react';
import { useAnswer } from '../api/use-answer';
import { inWords } from '../format/words';
import { Badge } from '../ui/badge';
import { Dialog } from '../ui/dialog';
import { Facts } from '../ui/facts';
import { Loaded } from '../ui/loaded';
import { OperatorOnly } from '../ui/operator-only';
import { Time } from '../ui/time';
import { DiscardForm, ReplayForm } from './letter-actions';
import { Payload } from './payload';

type Step = 'replay' | 'discard';

export function LetterState({ letter: { resolution } }: { letter: DeadLetter }) {
  return resolution ? <Badge>{inWords(resolution)}</Badge> : <Badge tone="unsure">Held</Badge>;
}

export function LetterDialog({ id, onClose }: { id: string; onClose: () => void }) {
  const answer = useAnswer<WholeDeadLetter>(`/dead-letters/${encodeURIComponent(id)}`);
  const [step, setStep] = useState<Step>();
  return (
    <Dialog title={`Dead letter ${id}`} onClose={onClose}>
      {step === 'replay' && <ReplayForm chosen={{ ids: [id] }} />}
      {step === 'discard' && <DiscardForm id={id} />}
      {!step && (
        <Loaded answer={answer}>{(letter) => <Letter letter={letter} onStep={setStep} />}</Loaded>
      )}
    </Dialog>
  );
}

function Letter({ letter, onStep }: { letter: WholeDeadLetter; onStep: (step: Step) => void }) {
  return (
    <>
      <Facts
        facts={{
          State: <LetterState letter={letter} />,
          Reason: inWords(letter.reason),
          Detail: letter.detail,
          'Source table': letter.source_table,
          'Source key': letter.source_key,
          Customer: letter.customer_id,
          Origin: letter.origin,
          'Held since': <Time at={letter.created_at} style="second" />,
          Closed: letter.resolved_at && <Time at={letter.resolved_at} style="second" />,
        }}
      />
      {letter.message_key !== null && <Payload title="Message key" text={letter.message_key} />}
      {letter.message_value !== null && <Payload title="Payload" text={letter.message_value} />}
      {letter.resolved_at === null && (
        <OperatorOnly>
          <div className="actions end">
            <button onClick={() => onStep('discard')}>Discard…</button>
            <button className="primary" onClick={() => onStep('replay')}>
              Replay…
            </button>
          </div>
        </OperatorOnly>
      )}
    </>
  );
}
