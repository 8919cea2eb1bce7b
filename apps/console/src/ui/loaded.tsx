import type { ReactNode } from 'react';
import type { Answer } from '../api/use-answer';
import { Notice } from './notice';

interface Props<Data> {
  answer: Answer<Data>;
  failure?: string;
  children: (data: Data) => ReactNode;
}

/** An error replaces what was shown before it, so that old figures never pass for live ones. */
export function Loaded<Data>({ answer, failure = 'Could not load this', children }: Props<Data>) {
  const { data, error, mutate } = answer;
  if (error) {
    const retry = error.isPassing && <button onClick={() => void mutate()}>Try again</button>;
    return (
      <Notice tone="unsure" title={failure} actions={retry}>
        {error.message}
      </Notice>
    );
  }
  return data === undefined ? <Loading /> : children(data);
}

export function Loading() {
  return <div className="loading" role="status" aria-label="Loading" />;
}
