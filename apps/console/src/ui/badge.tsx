import type { ReactNode } from 'react';
import { Icon, type Tone } from './icon';

export function Badge({ tone, children }: { tone?: Tone; children: ReactNode }) {
  return (
    <span className="badge" data-tone={tone ?? 'plain'}>
      {tone && <Icon name={tone} />}
      {children}
    </span>
  );
}
