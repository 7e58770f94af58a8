/**
 * The eight constraints that every weighted fit satisfies, on a partial table. An instance is tested only when all its
 * cells are present. `owl:Thing` weighs nothing, so a candidate who shares nothing with two requests fits both with 0:
 * constraints 3, 6 and 7 do not apply there.
 */
import { filterOf, filterSize } from '../lattice/filter.js';
import type { Lattice } from '../lattice/lattice.js';
import type { Node } from '../model/profile.js';
import { append, grouped, type Judgment, type Judgments, levelsOf, type Pause } from './judgments.js';
import { type Cell, type Column, has, type NodeSet, type Table, tableOf } from './table.js';

/** The judgments are in the order in which `findings.ts` tells them. */
export interface Breach {
  constraint: number;
  judgments: Judgment[];
  /** The c of the constraint. */
  node?: Node;
}

type Report = (constraint: number, cells: Cell[], node?: Node) => void;

/** Two cells whose order, among other such pairs, must agree. */
type Point = readonly [Cell, Cell];

/** The tests list every node of every judged filter. More than this would not fit in memory. */
export const MOST_NODES = 30_000_000;

export function expandedSize(lattice: Lattice, { lists }: Judgments): number {
  const profiles = new Set(
    lists.flatMap(({ requested, judgments }) => [requested, ...judgments.map(({ given }) => given)]),
  );
  return [...profiles].reduce((sum, { nodes }) => sum + filterSize(lattice, filterOf(lattice, nodes)), 0);
}

/** Each judge is tested alone, on the listed judgments. Of each constraint the first `limit` breaches are kept. */
export async function checkPlausibility(
  lattice: Lattice,
  { lists, ranked }: Judgments,
  pause: Pause,
  limit = Infinity,
): Promise<{ breaches: Breach[]; count: number }> {
  const kept = new Map<number, Breach[]>();
  const seen = new Set<string>();
  let count = 0;
  const add = (breach: Breach) => {
    const key = `${breach.constraint} ${breach.judgments.map(({ line }) => line).sort()}`;
    if (seen.has(key)) return;
    count++;
    if ((kept.get(breach.constraint)?.length ?? 0) >= limit) return;
    seen.add(key);
    append(kept, breach.constraint, breach);
  };
  const report: Report = (constraint, cells, node) =>
    add({ constraint, judgments: cells.map(({ judgment }) => judgment), node });

  const listed = lists.flatMap(({ judgments }) => judgments.filter(({ line }) => line !== undefined));
  const unit = !ranked && listed.every(({ value }) => value >= 0 && value <= 1);
  for (const judgments of grouped(listed, ({ judge }) => judge).values()) {
    const table = await tableOf(lattice, judgments, ranked, pause);
    for (const twins of table.twins) add({ constraint: 2, judgments: twins });
    for (const column of table.columns) {
      await pause();
      withinRequest(column, unit, report);
      if (ranked || !column.plain) continue;
      withLargerRequests(column, report);
      await againstMeets(column, report, pause);
    }
    for (const row of ranked ? [] : table.rows) if (row.larger.size > 0) addedToGiven(row, report);
    await sameMeets(table, report, pause);
  }
  return { breaches: [...kept].sort(([a], [b]) => a - b).flatMap(([, breaches]) => breaches), count };
}

/** Constraints 1, 2 and 5, and 4 where the request already has c. */
function withinRequest(column: Column, unit: boolean, report: Report): void {
  const gained = new Map<Node, Point[]>();
  for (const cell of column.cells.values()) {
    if (unit && cell.meet === column.filter && cell.value !== 1) report(1, [cell]);
    const bare = column.cells.get(cell.meet);
    if (bare && bare.value !== cell.value) report(2, [cell, bare]);
    for (const [node, larger] of cell.row.larger) {
      const after = has(column.filter, node) ? column.cells.get(larger) : undefined;
      if (!after) continue;
      if (after.value < cell.value) report(4, [cell, after], node);
      append(gained, node, [cell, after]);
    }
  }
  for (const [node, points] of gained) for (const cells of discordant(points, 0)) report(5, cells, node);
}

/** Constraint 3, and 4 where the request gains c. */
function withLargerRequests(column: Column, report: Report): void {
  for (const [node, larger] of column.filter.larger) {
    const wider = plainColumn(larger);
    if (!wider) continue;
    for (const cell of column.cells.values()) {
      const held = has(cell.row, node);
      const lacking = held ? undefined : wider.cells.get(cell.row);
      if (lacking && cell.meet.nodes.length > 0 && lacking.value >= cell.value) report(3, [lacking, cell], node);
      const row = held ? cell.row : cell.row.larger.get(node);
      const after = row && wider.cells.get(row);
      if (after && after.value < cell.value) report(4, [cell, after], node);
    }
  }
}

/** Constraint 6: where what two candidates meet are themselves requests, the better is the harder to meet. */
async function againstMeets(column: Column, report: Report, pause: Pause): Promise<void> {
  const byRow = new Map<NodeSet, Point[]>();
  for (const [meet, cells] of grouped(column.cells.values(), (cell) => cell.meet)) {
    const levels = levelsOf(cells, ({ value }) => value);
    const extremes = new Set([levels[0][0], levels[levels.length - 1][0]]);
    for (const other of plainColumn(meet)?.cells.values() ?? []) {
      if (other.meet.nodes.length > 0) for (const cell of extremes) append(byRow, other.row, [cell, other]);
    }
  }
  for (const all of byRow.values()) {
    if (all.length < 2) continue;
    await pause();
    for (const points of grouped(all, ([, other]) => other.meet).values())
      for (const cells of [...discordant(points, 0, -1), ...discordant(points, 1, -1)]) report(6, cells);
  }
}

/** Constraint 7. */
function addedToGiven(row: NodeSet, report: Report): void {
  for (const [meet, cells] of grouped(plainCells(row), (cell) => cell.meet)) {
    if (meet.nodes.length === 0 || cells.length < 2) continue;
    for (const [node, larger] of row.larger) {
      const points = cells.flatMap((cell): Point[] => {
        const after = has(cell.column.filter, node) ? cell.column.cells.get(larger) : undefined;
        return after ? [[cell, after]] : [];
      });
      for (const found of discordant(points, 0)) report(7, found, node);
    }
  }
}

/**
 * Constraint 8. A bundle is one row's cells with one meet. An instance is a cycle of two columns and two bundles, and
 * visiting the vertices by falling degree finds all such cycles in O(m √m) for m cells.
 */
async function sameMeets({ rows }: Table, report: Report, pause: Pause): Promise<void> {
  const bundleOf = new Map<Cell, Cell[]>();
  const edges = new Map<Column | Cell[], Cell[]>();
  for (const row of rows) {
    for (const bundle of grouped(plainCells(row), (cell) => cell.meet).values()) {
      if (bundle.length < 2) continue;
      edges.set(bundle, bundle);
      for (const cell of bundle) {
        bundleOf.set(cell, bundle);
        append(edges, cell.column, cell);
      }
    }
  }
  for (const [vertex, own] of [...edges].sort(([, a], [, b]) => b.length - a.length)) {
    await pause();
    edges.delete(vertex);
    const isBundle = Array.isArray(vertex);
    const opposite = new Map<Column | Cell[], Point[]>();
    for (const first of own) {
      for (const second of edges.get(isBundle ? first.column : (bundleOf.get(first) as Cell[])) ?? []) {
        const far = isBundle ? (bundleOf.get(second) as Cell[]) : second.column;
        if (edges.has(far)) append(opposite, far, [first, second]);
      }
    }
    for (const points of opposite.values()) {
      if (points.length < 2) continue;
      if (!isBundle) {
        for (const cells of [...discordant(points, 0), ...discordant(points, 1)]) report(8, cells);
        continue;
      }
      const order = ([a, b]: Point) => Math.sign(a.value - b.value);
      const strict = points.find(order);
      for (const point of points) if (strict && order(point) !== order(strict)) report(8, [...strict, ...point]);
    }
  }
}

/**
 * Finds each point that is above some other on `side`, but not above it on the other side. With `sign` -1, the second
 * cells count in reverse. It gives the first cells of the two points, and then their second cells.
 */
function discordant(points: readonly Point[], side: 0 | 1, sign = 1): Cell[][] {
  const found: Cell[][] = [];
  const height = (point: Point, at: number) => (at === 0 ? point[0].value : sign * point[1].value);
  const across = (point: Point) => height(point, 1 - side);
  let highest: Point | undefined;
  for (const level of points.length < 2 ? [] : levelsOf(points, (point) => height(point, side))) {
    for (const point of level)
      if (highest && across(point) <= across(highest)) found.push([highest[0], point[0], highest[1], point[1]]);
    for (const point of level) if (!highest || across(point) > across(highest)) highest = point;
  }
  return found;
}

function plainColumn({ columns }: NodeSet): Column | undefined {
  return columns.find(({ plain }) => plain);
}

function plainCells({ cells }: NodeSet): Cell[] {
  return cells.filter(({ column }) => column.plain);
}
