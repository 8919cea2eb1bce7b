import { useSyncExternalStore } from 'react';
import { type Query, withQuery } from './with-query';

// wouter's own hash hook moves the query out of the hash, where the server would see it and it would
// follow the reader to the next screen. Its search hook decodes twice, which alters an id with a %.

function subscribe(onChange: () => void) {
  addEventListener('hashchange', onChange);
  return () => removeEventListener('hashchange', onChange);
}

function useHash(): { path: string; query: string } {
  const hash = useSyncExternalStore(subscribe, () => location.hash);
  const [, path = '', query = ''] = /^#?\/?([^?]*)\??(.*)$/.exec(hash) ?? [];
  return { path: `/${path}`, query };
}

function navigate(to: string, { replace = false } = {}): void {
  history[replace ? 'replaceState' : 'pushState'](null, '', `#${to}`);
  dispatchEvent(new Event('hashchange'));
}

/** The router's location: all of it is after the #. */
export const useAddress = (): [string, typeof navigate] => [useHash().path, navigate];
useAddress.hrefs = (to: string) => `#${to}`;

export type Filters = Partial<Record<string, string>>;

/** A screen's filters live in its address, so that a link shows what its sender saw. */
export function useFilters(): [Filters, (changes: Query) => void] {
  const { path, query } = useHash();
  const filters = Object.fromEntries(new URLSearchParams(query));
  const change = (changes: Query) =>
    navigate(withQuery(path, { ...filters, ...changes }), { replace: true });
  return [filters, change];
}
