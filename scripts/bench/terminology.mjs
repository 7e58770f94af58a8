/**
 * Generates an OWL 2 EL ontology in the shape of a medical terminology, in functional syntax. Findings, procedures and
 * products are described by role groups over anatomy, morphology, organisms and substances, and each refines its
 * parent's description. Half of them, a third of all classes, are defined from their nearest primitive ancestor, so that
 * most of their parents must be inferred.
 */
export const NAMESPACE = 'http://example.org/terminology#';

const VALUES = { anatomy: 0.11, morphology: 0.02, organism: 0.09, substance: 0.08, method: 0.03 };
const DESCRIBED = {
  product: { share: 0.09, roles: { ingredient: 'substance', form: 'method' } },
  finding: { share: 0.38, roles: { findingSite: 'anatomy', morphology: 'morphology', causedBy: 'organism' } },
  procedure: { share: 0.2, roles: { directSite: 'anatomy', method: 'method', usesSubstance: 'product' } },
};
const ROLE_AXIOMS = [
  'TransitiveObjectProperty(:partOf)',
  'SubObjectPropertyOf(:directSite :site)',
  'SubObjectPropertyOf(:findingSite :site)',
  'SubObjectPropertyOf(:causedBy :associatedWith)',
  'SubObjectPropertyOf(ObjectPropertyChain(:findingSite :partOf) :findingSite)',
  'SubObjectPropertyOf(ObjectPropertyChain(:ingredient :modificationOf) :ingredient)',
];

export function terminology(size, seed = 1) {
  let state = seed;
  function random() {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  }
  const pick = (list) => list[Math.floor(random() * list.length)];
  const and = (parts) => (parts.length === 1 ? parts[0] : `ObjectIntersectionOf(${parts.join(' ')})`);
  const some = (role, filler) => `ObjectSomeValuesFrom(:${role} ${filler})`;
  const axioms = [...ROLE_AXIOMS];
  const branches = {};

  function grow(branch, share, describe) {
    const nodes = [{ name: `:${branch}0`, children: [], groups: [] }];
    nodes[0].primitive = nodes[0];
    while (nodes.length < Math.round(share * size)) {
      const parent = pick(nodes);
      const node = { name: `:${branch}${nodes.length}`, children: [] };
      describe(node, parent, nodes);
      parent.children.push(node);
      nodes.push(node);
    }
    branches[branch] = nodes;
  }

  for (const [branch, share] of Object.entries(VALUES))
    grow(branch, share, (node, parent, nodes) => {
      const supers = new Set([parent.name, random() < 0.1 ? pick(nodes).name : parent.name]);
      if (branch === 'anatomy' && random() < 0.15) supers.add(some('partOf', pick(nodes).name));
      if (branch === 'substance' && random() < 0.1) supers.add(some('modificationOf', pick(nodes).name));
      for (const sup of supers) axioms.push(`SubClassOf(${node.name} ${sup})`);
    });

  /** Makes one value more specific, or adds a role, or else a group. */
  function refine(groups, roles) {
    const fresh = (role) => [role, pick(branches[roles[role]].slice(0, 1 + random() ** 2 * 2000))];
    const at = Math.floor(random() * groups.length);
    const group = new Map(groups[at]);
    const role = pick(Object.keys(roles));
    const narrower = group.has(role) ? pick(group.get(role).children) : fresh(role)[1];
    if (narrower && (groups.length > 1 || random() < 0.9)) return groups.toSpliced(at, 1, group.set(role, narrower));
    return [...groups.slice(-1), new Map(Object.keys(roles).slice(0, 2).map(fresh))];
  }

  for (const [branch, { share, roles }] of Object.entries(DESCRIBED))
    grow(branch, share, (node, parent) => {
      const defined = random() < 0.5;
      node.primitive = defined ? parent.primitive : node;
      node.groups = defined || random() < 0.5 ? refine(parent.groups, roles) : parent.groups;
      const pairs = (group) => [...group].map(([role, value]) => some(role, value.name));
      const parts = new Set(node.groups.map((group) => some('group', and(pairs(group)))));
      const body = and([(defined ? parent.primitive : parent).name, ...parts]);
      axioms.push(`${defined ? 'EquivalentClasses' : 'SubClassOf'}(${node.name} ${body})`);
    });

  const roles = ['group', 'site', 'associatedWith', 'partOf', 'modificationOf'];
  for (const described of Object.values(DESCRIBED)) roles.push(...Object.keys(described.roles));
  return [
    `Prefix(:=<${NAMESPACE}>)`,
    `Ontology(<${NAMESPACE.slice(0, -1)}>`,
    ...roles.map((role) => `Declaration(ObjectProperty(:${role}))`),
    ...Object.values(branches).flatMap((nodes) => nodes.map(({ name }) => `Declaration(Class(${name}))`)),
    ...axioms,
    ')\n',
  ].join('\n');
}
