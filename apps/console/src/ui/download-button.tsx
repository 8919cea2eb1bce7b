import { download } from '../api/download';
import { useTask } from '../api/use-task';
import { Icon } from './icon';

interface Props {
  path: string;
  fileName: string;
  children: string;
}

export function DownloadButton({ path, fileName, children }: Props) {
  const { start, isRunning, error } = useTask(() => download(path, fileName));
  return (
    <>
      <button onClick={start} aria-busy={isRunning}>
        <Icon name="download" />
        {children}
      </button>
      {error && (
        <span className="failure small" role="alert">
          Not downloaded: {error.message}
        </span>
      )}
    </>
  );
}
