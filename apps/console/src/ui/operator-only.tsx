import type { ReactNode } from 'react';
import { usePipeline } from '../shell/pipeline-context';

/** The API would refuse a reader anyway. This spares them the buttons. */
export function OperatorOnly({ children }: { children: ReactNode }) {
  return usePipeline().role === 'operator' ? children : null;
}
