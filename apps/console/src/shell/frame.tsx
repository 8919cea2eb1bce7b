import { type ReactNode, useEffect, useRef } from 'react';
import { Link, useLocation } from 'wouter';
import { Icon, type IconName } from '../ui/icon';
import { Brand } from './brand';
import { ScreenBoundary } from './screen-boundary';
import { usePipeline } from './pipeline-context';
import { ThemeSwitch } from './theme-switch';

const SECTIONS: [path: string, title: string, icon: IconName][] = [
  ['', 'Overview', 'gauge'],
  ['revenue', 'Revenue', 'bars'],
  ['reports', 'Reports', 'sheet'],
  ['customers', 'Customers', 'person'],
  ['reconciliation', 'Reconciliation', 'calendar'],
  ['dead-letters', 'Dead letters', 'tray'],
];

export function Frame({ children, onSignOut }: { children: ReactNode; onSignOut?: () => void }) {
  const { name, timezone, role } = usePipeline();
  const [path] = useLocation();
  const section = path.split('/')[1];
  const main = useRef<HTMLElement>(null);
  const shownPath = useRef(path);

  // As after a real page load, the keyboard and a screen reader go on from the top.
  useEffect(() => {
    if (shownPath.current === path) return;
    shownPath.current = path;
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [path]);

  return (
    <div className="frame">
      <header className="sidebar">
        <button className="skip" onClick={() => main.current?.focus()}>
          Skip to content
        </button>
        <Brand />
        <nav aria-label="Sections">
          {SECTIONS.map(([to, title, icon]) => (
            <Link key={to} href={`/${to}`} aria-current={to === section ? 'page' : undefined}>
              <Icon name={icon} />
              {title}
            </Link>
          ))}
        </nav>
        <p className="about">
          <strong>{name}</strong>
          <span>Times in {timezone.replaceAll('_', ' ')}</span>
          {role === 'reader' && <span>Read only</span>}
        </p>
        <div className="preferences">
          <ThemeSwitch />
          {onSignOut && <button onClick={onSignOut}>Sign out</button>}
        </div>
      </header>
      <main ref={main} tabIndex={-1}>
        <ScreenBoundary key={path}>{children}</ScreenBoundary>
      </main>
    </div>
  );
}
