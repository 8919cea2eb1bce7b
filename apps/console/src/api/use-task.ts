import { useState } from 'react';
import { useSWRConfig } from 'swr';
import { post } from './request';

export interface Task<Input, Result> {
  start: (input: Input) => void;
  isRunning: boolean;
  result?: Result;
  error?: Error;
}

/** Work that a person starts, with how it is going. */
export function useTask<Input, Result>(
  work: (input: Input) => Promise<Result>,
): Task<Input, Result> {
  const [state, setState] = useState<Omit<Task<Input, Result>, 'start'>>({ isRunning: false });
  function start(input: Input) {
    if (state.isRunning) return;
    setState({ isRunning: true });
    work(input).then(
      (result) => setState({ isRunning: false, result }),
      (error: unknown) => setState({ isRunning: false, error: error as Error }),
    );
  }
  return { ...state, start };
}

/** An operator's action. Whatever is on screen is read again after it. */
export function useAction<Result>(path: string): Task<object, Result> {
  const { mutate, cache } = useSWRConfig();
  // Key by key, because a filter would pass over the paged lists.
  const refresh = () => [...cache.keys()].forEach((key) => void mutate(key));
  return useTask((body: object) => post<Result>(path, body).finally(refresh));
}
