import type { ReactNode } from 'react';

interface Props {
  label: string;
  note?: ReactNode;
  children: ReactNode;
}

/** One headline figure. Tiles stand in a `.tiles` row. */
export function Tile({ label, note, children }: Props) {
  return (
    <dl className="card tile">
      <dt>{label}</dt>
      <dd className="tile-figure">{children}</dd>
      {note && <dd className="muted small">{note}</dd>}
    </dl>
  );
}
