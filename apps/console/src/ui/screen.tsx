import { type ReactNode, useEffect } from 'react';
import { Link } from 'wouter';
import { Icon } from './icon';

interface Props {
  title: string;
  lead?: ReactNode;
  parent?: { href: string; title: string };
  actions?: ReactNode;
  children: ReactNode;
}

export function Screen({ title, lead, parent, actions, children }: Props) {
  useEffect(() => {
    document.title = `${title} · TrueUp`;
  }, [title]);
  return (
    <>
      <div className="page-head">
        <div>
          {parent && (
            <Link className="parent" href={parent.href}>
              <Icon name="back" />
              {parent.title}
            </Link>
          )}
          <h1>{title}</h1>
          {lead && <p className="muted">{lead}</p>}
        </div>
        {actions && <div className="actions">{actions}</div>}
      </div>
      {children}
    </>
  );
}
