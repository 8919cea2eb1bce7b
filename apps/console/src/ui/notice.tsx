import type { ReactNode } from 'react';
import { Icon, type Tone } from './icon';

interface Props {
  tone: Tone;
  title: string;
  /** The answer that a screen exists to give. */
  isHeadline?: boolean;
  actions?: ReactNode;
  children?: ReactNode;
}

export function Notice({ tone, title, isHeadline, actions, children }: Props) {
  return (
    <div className={isHeadline ? 'notice headline' : 'notice'} data-tone={tone}>
      <Icon name={tone} />
      <div className="notice-text">
        <strong role="status">{title}</strong>
        {children && <div>{children}</div>}
      </div>
      {actions && <div className="actions">{actions}</div>}
    </div>
  );
}
