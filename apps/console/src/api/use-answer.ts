import useSWR from 'swr';
import useSWRInfinite from 'swr/infinite';
import { type Query, withQuery } from '../address/with-query';
import { type ApiError, get } from './request';

export const LIVE = { refreshInterval: 5_000 };

export interface Answer<Data> {
  data: Data | undefined;
  error: ApiError | undefined;
  mutate: () => Promise<unknown>;
}

/** What the API says at a path. Null asks nothing. */
export function useAnswer<Data>(path: string | null, options?: typeof LIVE): Answer<Data> {
  return useSWR<Data, ApiError>(path, get, options);
}

export interface Pages<Page> extends Answer<Page[]> {
  /** Absent on the last page. */
  loadMore?: () => void;
  isLoadingMore: boolean;
}

/** A list that the API gives a page at a time. */
export function usePages<Page extends { next: string | null }>(
  path: string,
  query: Query,
  options?: typeof LIVE,
): Pages<Page> {
  const { data, error, mutate, size, setSize } = useSWRInfinite<Page, ApiError>(
    (_index, before: Page | null) =>
      before?.next === null ? null : withQuery(path, { ...query, after: before?.next }),
    get,
    // Each cursor follows from the page before, so the pages are only ever fresh together.
    { ...options, revalidateAll: true },
  );
  const hasMore = Boolean(data?.at(-1)?.next);
  return {
    data,
    error,
    mutate: () => mutate(),
    loadMore: hasMore ? () => void setSize(size + 1) : undefined,
    isLoadingMore: hasMore && size > (data?.length ?? 0),
  };
}
