/** Puts a change into words. */
import {
  amount,
  describeNode,
  isUnit,
  nodeLabel,
  restrictionPhrase,
  restrictionsOf,
  valueLabel,
} from '../../lattice/describe.js';
import { expand, filterOf, holds, mostSpecific } from '../../lattice/filter.js';
import type { Lattice } from '../../lattice/lattice.js';
import { bestSkill, shortfalls, skillsOf } from '../../matching/evidence.js';
import type { Node } from '../../model/profile.js';
import { compareText, listed } from '../../model/text.js';
import type { Setting } from '../../search/gap/forms.js';
import type { GapStep } from './types.js';

export function stepsOf(setting: Setting, changed: Node[]): GapStep[] {
  const { lattice } = setting.weights;
  const steps =
    setting.form === 'relax'
      ? relaxations(setting, changed)
      : mostSpecific(lattice, withoutDefined(setting, changed)).map((node) => addition(setting, node));
  return steps.sort((a, b) => compareText(a.label, b.label));
}

/** "Five years of Java" is advice, and "senior Java" only its name. */
function withoutDefined({ weights: { lattice }, defined }: Setting, nodes: Node[]): Node[] {
  const named = new Set(nodes.flatMap((node) => defined?.(node) ?? []).map((node) => lattice.conceptOf(node)));
  const plain = nodes.filter((node) => !named.has(lattice.conceptOf(node)));
  return plain.length > 0 ? plain : nodes;
}

function reference(lattice: Lattice, node: Node): Pick<GapStep, 'iri' | 'label' | 'base'> {
  return {
    ...describeNode(lattice, node),
    ...(node >= lattice.size && { base: describeNode(lattice, lattice.conceptOf(node)) }),
  };
}

export function addition({ weights: { lattice }, own, form }: Setting, node: Node): GapStep {
  const step = reference(lattice, node);
  if (form === 'reverse') return { ...step, action: 'require', text: `Also ask for ${step.label}` };
  const skill = bestSkill(lattice, skillsOf(lattice, own), node);
  if (!skill) return { ...step, action: 'learn', text: `Learn ${step.label}` };
  const lacking = shortfalls(lattice, skill, node);
  const phrases = restrictionsOf(lattice, node).flatMap(({ axis, value }) => {
    const { role } = axis;
    const has = lacking.find((shortfall) => shortfall.role === role.name)?.has;
    if (has === undefined) return [];
    if (has === null) return `${restrictionPhrase(axis, value)} (none stated)`;
    if (isUnit(role)) return amount(role, Number((Number(value) - Number(has)).toPrecision(12))).replace(' ', ' more ');
    return axis.ordered
      ? `from ${amount(role, has)} to ${valueLabel(role, value)}`
      : `also ${restrictionPhrase(axis, value)}`;
  });
  return { ...step, action: 'deepen', text: `${lattice.labels[lattice.conceptOf(node)]}: ${phrases.join(', ')}` };
}

/** Each requirement that goes, with what is left of it that no other requirement of its importance implies. */
function relaxations(setting: Setting, dropped: Node[]): GapStep[] {
  const { weights, own, defined } = setting;
  const { lattice } = weights;
  const gone = new Set(dropped);
  const stated = own.nodes.slice(0, own.stated);
  const going = stated.filter((node) => gone.has(node));
  // A defined concept may rest on a role that blows nothing up, and can then go while all that is stated stays.
  const named = new Set(going.flatMap((node) => defined?.(node) ?? []).map((node) => lattice.conceptOf(node)));
  const inferred = own.nodes.slice(own.stated).filter((node) => gone.has(node) && !named.has(lattice.conceptOf(node)));
  const importanceOf = (node: Node) =>
    Math.max(...own.nodes.flatMap((other, at) => (other === node ? (own.importances?.[at] ?? 1) : [])));

  return [...new Set([...going, ...inferred])].map((node) => {
    const importance = importanceOf(node);
    const standing = filterOf(
      lattice,
      stated.filter((other) => !gone.has(other) && importanceOf(other) >= importance),
    );
    const kept = expand(lattice, filterOf(lattice, [node])).filter((other) => !gone.has(other));
    const instead = mostSpecific(lattice, kept).filter((other) => !holds(lattice, standing, other));
    const step = reference(lattice, node);
    const must = own.must?.includes(node);
    const label = must ? `${step.label} (a must)` : step.label;
    if (instead.length === 0) return { ...step, action: 'drop', text: `Drop ${label}` };
    const text = [
      `In place of ${label}, ask only for ${listed(instead.map((other) => `"${nodeLabel(lattice, other)}"`))}`,
      importance !== 1 && `with the importance ${importance}`,
      must && gone.has(lattice.conceptOf(node)) && 'and not as a must',
    ]
      .filter(Boolean)
      .join(', ');
    return { ...step, action: 'loosen', instead: instead.map((other) => describeNode(lattice, other)), text };
  });
}
