import { type ReactNode, useState } from 'react';
import { StoredText } from '../api/stored-text';
import type { Task } from '../api/use-task';
import { CloseButton } from './dialog';
import { Field } from './fields';
import { Notice } from './notice';

const operatorName = new StoredText('localStorage', 'trueup.name');

interface Props<Result> {
  action: Task<object, Result>;
  body?: object;
  verb: string;
  needsNote?: boolean;
  /** What is about to happen. */
  children: ReactNode;
  outcome: (result: Result) => ReactNode;
}

/** A dialog's content: it confirms an action, takes who and why for the audit log, and reports. */
export function ActionForm<Result>(props: Props<Result>) {
  const { action, body, verb, needsNote, children, outcome } = props;
  const [by, setBy] = useState(operatorName.get() ?? '');
  const [note, setNote] = useState('');

  function submit() {
    operatorName.set(by);
    action.start({ ...body, by: by.trim() || undefined, note: needsNote ? note : undefined });
  }

  if (action.result !== undefined) {
    return (
      <>
        {outcome(action.result)}
        <div className="actions end">
          <CloseButton>Done</CloseButton>
        </div>
      </>
    );
  }
  return (
    <form className="stack" action={submit}>
      {children}
      {needsNote && (
        <Field label="Reason">
          <input
            required
            pattern=".*\S.*"
            maxLength={2_000}
            value={note}
            onChange={({ target }) => setNote(target.value)}
          />
        </Field>
      )}
      <Field label="Your name, for the audit log (optional)">
        <input maxLength={200} value={by} onChange={({ target }) => setBy(target.value)} />
      </Field>
      {action.error && (
        <Notice tone="bad" title="That did not go through">
          {action.error.message}
        </Notice>
      )}
      <div className="actions end">
        <CloseButton>{action.isRunning ? 'Close' : 'Cancel'}</CloseButton>
        <button className="primary" aria-busy={action.isRunning}>
          {verb}
        </button>
      </div>
    </form>
  );
}
