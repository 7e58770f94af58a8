import { useEffect, useRef, useState } from 'preact/hooks';
import type { Branch } from '../../app/workbench/cards.js';
import { useQuery } from '../lib/query.js';
import { link } from '../lib/route.js';
import { useWorkbench } from '../lib/workbench.js';
import { Icon } from '../ui/icon.js';
import { Failure } from '../ui/states.js';

const PAGE = 100;

/** `path` leads from this level down to the chosen concept. */
export function Tree({ name, path }: { name?: string; path: string[] }) {
  const { lang } = useWorkbench();
  const [limit, setLimit] = useState(PAGE);
  const { data, error, retry } = useQuery<Branch>('GET', 'browse', { name, lang });
  if (!data) return error ? <Failure error={error} retry={retry} /> : <p class="muted small">Loading…</p>;
  const shown = data.children.filter(({ iri }, at) => at < limit || iri === path[0]);
  return (
    <ul>
      {shown.map((child) => (
        <Item key={child.iri} concept={child} path={child.iri === path[0] ? path : []} />
      ))}
      {shown.length < data.children.length && (
        <li>
          <button type="button" class="quiet" onClick={() => setLimit(limit + 5 * PAGE)}>
            Show more of {data.children.length.toLocaleString('en')}
          </button>
        </li>
      )}
    </ul>
  );
}

function Item({ concept: { iri, label, childCount }, path }: { concept: Branch['children'][number]; path: string[] }) {
  const [open, setOpen] = useState(false);
  const row = useRef<HTMLDivElement>(null);
  const current = path.length === 1;
  useEffect(() => {
    if (path.length > 0) setOpen(true);
    const [own, box] = [row.current, row.current?.closest('.tree')];
    if (!current || !own || !box) return;
    // Only the tree scrolls; the page stays where the reader is.
    const offset = own.getBoundingClientRect().top - box.getBoundingClientRect().top;
    if (offset < 0 || offset > box.clientHeight - 40) box.scrollTop += offset - box.clientHeight / 2;
  }, [path.at(-1)]);
  return (
    <li>
      <div ref={row}>
        {childCount > 0 && (
          <button
            type="button"
            class="quiet square"
            aria-expanded={open}
            aria-label={`Concepts under ${label}`}
            onClick={() => setOpen(!open)}
          >
            <Icon name={open ? 'down' : 'right'} />
          </button>
        )}
        <a href={link('ontology', { concept: iri })} aria-current={current || undefined}>
          {label} {childCount > 0 && <small>{childCount}</small>}
        </a>
      </div>
      {open && childCount > 0 && <Tree name={iri} path={path.slice(1)} />}
    </li>
  );
}
