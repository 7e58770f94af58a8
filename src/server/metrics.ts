/** Prometheus metrics. Their labels are route patterns, never ids. */
import { Gauge, Histogram, Registry } from 'prom-client';
import type { KnowledgeBase } from '../app/knowledge-base.js';
import type { Lane } from './lanes.js';

export function createMetrics(kb: KnowledgeBase, lanes: Record<string, Lane>) {
  const registry = new Registry();
  const registers = [registry];
  const gauge = (name: string, help: string, ...labelNames: string[]) =>
    new Gauge({ name, help, labelNames, registers });
  const duration = new Histogram({
    name: 'latticematch_request_duration_seconds',
    help: 'Time to answer a request',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 30],
    registers,
  });
  const up = gauge('latticematch_store_up', 'Whether the store answers');
  const version = gauge('latticematch_ontology_version', 'The current version of the ontology');
  const revision = gauge('latticematch_revision', 'Profile writes so far');
  const concepts = gauge('latticematch_concepts', 'Concepts, without blow-ups');
  const profiles = gauge('latticematch_profiles', 'Stored profiles', 'kind');
  const jobs = gauge('latticematch_worker_calls', 'Calls that are running or waiting in worker processes', 'lane');
  const memory = gauge('process_resident_memory_bytes', 'Resident memory, without the workers');
  const started = gauge('process_start_time_seconds', 'When the server started');
  started.set(performance.timeOrigin / 1000);
  return {
    contentType: registry.contentType,
    observe: (method: string, route: string, status: number, seconds: number) =>
      duration.observe({ method, route, status }, seconds),
    async text(): Promise<string> {
      const status = await kb.status().catch(() => undefined);
      up.set(status ? 1 : 0);
      if (status) {
        version.set(status.version);
        revision.set(status.revision);
        concepts.set(status.conceptCount);
        for (const kind of ['given', 'requested'] as const) profiles.set({ kind }, status[kind]);
      }
      for (const [lane, { load }] of Object.entries(lanes)) jobs.set({ lane }, load());
      memory.set(process.memoryUsage.rss());
      return registry.metrics();
    },
  };
}
