import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Overview } from '../../app/workbench/overview.js';

export interface Workbench {
  overview: Overview & { limits: { maxK: number; maxSeconds: number } };
  /** Of labels. */
  lang: string;
  params: URLSearchParams;
  /** Counts this page's writes. */
  epoch: number;
  /** Loads everything again, after a write. */
  refresh(): void;
}

export const WorkbenchContext = createContext(undefined as unknown as Workbench);
export const useWorkbench = () => useContext(WorkbenchContext);
