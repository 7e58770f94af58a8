/** How IRIs, ids and users' names become keys and properties of the graph. */
import { hash } from 'node:crypto';

/** An index entry holds about 8,000 bytes, and a character takes up to three. */
const LONGEST = 2500;

export function keyOf(text: string): string {
  return hash('sha256', text, 'base64url').slice(0, 16);
}

/** A text that Neo4j can index, or use as the name of a property. Different texts stay different. */
export function fitted(text: string): string {
  if (text.length <= LONGEST && !text.includes('\0')) return text;
  return `${text.slice(0, LONGEST - 20).replaceAll('\0', '\ufffd')}… ${keyOf(text)}`;
}

export function attributeProperty(key: string): string {
  return fitted(`attr_${key}`);
}

const TAKEN = ['iri', 'label', 'weight', 'base', 'code', 'category', 'must', 'importance'];

/** The property for a role's values, which must not pass for one of ours. */
export function roleProperty(name: string): string {
  return fitted(TAKEN.includes(name) || /^(_|role_|$)/.test(name) ? `role_${name}` : name);
}
