/** Draws a part of the lattice with one concept to a row, so that long labels and narrow screens both fit. */
import { useEffect, useRef, useState } from 'preact/hooks';
import type { Picture, PictureNode } from '../../app/workbench/picture.js';
import { link } from '../lib/route.js';
import { Mark, STATUS_WORDS } from '../ui/icon.js';

const ROW = 32;
const INDENT = 26;
/** From a row's left edge to the middle of its mark. */
const MARK = 13;
/** With more second parents than this, each is drawn only while its concept is pointed at. */
const FEW = 4;

interface Placed extends PictureNode {
  x: number;
  y: number;
  /** The parent under which it is listed. Edges to the others are dashed. */
  under?: string;
}

function place(nodes: PictureNode[]): Placed[] {
  const depths = new Map<string, number>();
  const children = new Map<string | undefined, PictureNode[]>();
  for (const node of nodes) {
    const [deepest] = node.parents.toSorted((a, b) => (depths.get(b) ?? 0) - (depths.get(a) ?? 0));
    depths.set(node.iri, (depths.get(deepest) ?? -1) + 1);
    children.set(deepest, [...(children.get(deepest) ?? []), node]);
  }
  const placed: Placed[] = [];
  const visit = (under?: string) => {
    const branches = (node: PictureNode) => Number(children.has(node.iri)) * (under ? 1 : -1);
    for (const node of children
      .get(under)
      ?.sort((a, b) => branches(a) - branches(b) || a.label.localeCompare(b.label)) ?? []) {
      placed.push({ ...node, under, x: (depths.get(node.iri) ?? 0) * INDENT + MARK, y: (placed.length + 0.5) * ROW });
      visit(node.iri);
    }
  };
  visit();
  return placed;
}

/** From the end of one label to the end of another, round the right of all labels between them. */
function arc(from: Placed, to: Placed, ends: number[]): string {
  const [first, last] = [from, to].map(({ y }) => Math.floor(y / ROW));
  const lane =
    Math.max(...ends.slice(Math.min(first, last), Math.max(first, last) + 1)) +
    14 +
    Math.min(12, Math.abs(last - first));
  const bend = Math.sign(last - first) * 10;
  return `M${ends[first]} ${from.y}H${lane - 10}q10 0 10 ${bend}V${to.y - bend}q0 ${bend} -10 ${bend}H${ends[last]}`;
}

/** Where each row's label ends. That changes with the font and the window. */
function useRowEnds(picture: Picture) {
  const list = useRef<HTMLUListElement>(null);
  const [ends, setEnds] = useState<number[]>([]);
  useEffect(() => {
    const labels = [...(list.current?.querySelectorAll('a') ?? [])];
    const observer = new ResizeObserver(() => setEnds(labels.map((label) => label.offsetLeft + label.offsetWidth)));
    for (const label of labels) observer.observe(label);
    return () => observer.disconnect();
  }, [picture]);
  return [list, ends] as const;
}

export function LatticePicture({ picture }: { picture: Picture }) {
  const [focus, setFocus] = useState<string>();
  const nodes = place(picture.nodes);
  const byIri = new Map(nodes.map((node) => [node.iri, node]));
  const lit = new Set(focus && byIri.has(focus) ? [focus] : []);
  for (const iri of lit) for (const parent of byIri.get(iri)?.parents ?? []) lit.add(parent);
  const [list, ends] = useRowEnds(picture);
  const seconds = nodes.reduce((sum, { parents }) => sum + Math.max(0, parents.length - 1), 0);
  const edges = nodes.flatMap((node) =>
    node.parents.map((iri) => {
      const from = byIri.get(iri) as Placed;
      const second = iri !== node.under;
      if (second && (ends.length !== nodes.length || (seconds > FEW && !lit.has(node.iri)))) return null;
      const d = second ? arc(from, node, ends) : `M${from.x} ${from.y}V${node.y - 10}q0 10 10 10H${node.x}`;
      return (
        <path key={`${iri} ${node.iri}`} d={d} class={`${second ? 'second' : ''} ${lit.has(node.iri) ? 'lit' : ''}`} />
      );
    }),
  );
  const statuses = (['met', 'partly', 'missing', 'offered'] as const).filter(
    (status) => status !== 'offered' || nodes.some((node) => node.status === status),
  );
  return (
    <>
      <ul class="legend" aria-hidden="true">
        {statuses.map((status) => (
          <li key={status}>
            <Mark status={status} /> {STATUS_WORDS[status]}
          </li>
        ))}
      </ul>
      <div class="picture">
        <svg aria-hidden="true">{edges}</svg>
        <ul ref={list}>
          {nodes.map(({ iri, label, status, asked, parents, x }) => (
            <li
              key={iri}
              style={{ height: `${ROW}px`, paddingLeft: `${x - MARK}px` }}
              class={lit.size > 0 && !lit.has(iri) ? 'dim' : ''}
            >
              <a
                href={link('ontology', { concept: iri })}
                class={`node ${status} ${asked ? 'asked' : ''}`}
                title={
                  parents.length > 0
                    ? `${label}, part of ${parents.map((parent) => byIri.get(parent)?.label).join(' and ')}`
                    : label
                }
                onMouseEnter={() => setFocus(iri)}
                onMouseLeave={() => setFocus(undefined)}
                onFocus={() => setFocus(iri)}
                onBlur={() => setFocus(undefined)}
              >
                <Mark status={status} />
                <span>{label}</span>
              </a>
            </li>
          ))}
        </ul>
      </div>
      <p class="muted small">
        Shaded skills are the ones that the job names. Having a skill counts for the broader ones above it; point at one
        to see which.
      </p>
    </>
  );
}
