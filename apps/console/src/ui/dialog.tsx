import { type ReactNode, useEffect, useId, useRef } from 'react';
import { Icon } from './icon';

interface Props {
  title: string;
  onClose: () => void;
  children: ReactNode;
}

/** Open while it is drawn. The browser holds the focus inside, and closes it on Escape. */
export function Dialog({ title, onClose, children }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog
      ref={dialog}
      aria-labelledby={titleId}
      onClose={({ target }) => target === dialog.current && onClose()}
    >
      <div className="dialog-head">
        <h2 id={titleId}>{title}</h2>
        <button className="quiet" aria-label="Close" onClick={() => dialog.current?.close()}>
          <Icon name="close" />
        </button>
      </div>
      <div className="stack">{children}</div>
    </dialog>
  );
}

/**
 * Closes through the browser, which then gives the focus back to what opened the dialog. It takes the
 * focus when it appears, since the step before it has just gone, and it is the harmless choice.
 */
export function CloseButton({ children }: { children: ReactNode }) {
  return (
    <button
      type="button"
      autoFocus
      onClick={({ currentTarget }) => currentTarget.closest('dialog')?.close()}
    >
      {children}
    </button>
  );
}
