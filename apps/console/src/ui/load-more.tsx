import type { Pages } from '../api/use-answer';

export function LoadMore({ pages }: { pages: Pages<unknown> }) {
  if (!pages.loadMore || pages.error) return null;
  return (
    <div className="card-foot">
      <button onClick={pages.loadMore} aria-busy={pages.isLoadingMore}>
        Show more
      </button>
    </div>
  );
}
