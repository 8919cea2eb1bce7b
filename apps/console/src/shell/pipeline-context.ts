import type { Pipeline } from '@trueup/api';
import { createContext, use } from 'react';

export const PipelineContext = createContext<Pipeline | null>(null);

export function usePipeline(): Pipeline {
  const pipeline = use(PipelineContext);
  if (!pipeline) throw new Error('A screen was drawn outside the session.');
  return pipeline;
}
