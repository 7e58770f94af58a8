/** The frame of every screen: navigation, the language of labels, and the token. */
import type { FunctionComponent } from 'preact';
import { useEffect, useErrorBoundary, useRef, useState } from 'preact/hooks';
import { Find } from './find/find.js';
import { Grow } from './grow/grow.js';
import { type ApiError, call, forgetToken, hasToken } from './lib/api.js';
import { capital, counted } from './lib/format.js';
import { link, useRoute } from './lib/route.js';
import { type Workbench, WorkbenchContext } from './lib/workbench.js';
import logo from './logo.svg';
import { Ontology } from './ontology/ontology.js';
import { Paste } from './paste/paste.js';
import { Teach } from './teach/teach.js';
import { TokenForm } from './token-form.js';
import { type Choice, Select } from './ui/controls.js';
import { Empty, Failure, Skeleton } from './ui/states.js';
import { Why } from './why/why.js';

const SCREENS = new Map<string, FunctionComponent>(
  Object.entries({ find: Find, why: Why, grow: Grow, paste: Paste, teach: Teach, ontology: Ontology }),
);
const LANGUAGE = 'latticematch.language';

function preferredLanguage(offered: string[], picked: string | null): string {
  const base = (tag: string) => tag.toLowerCase().split('-')[0];
  const wanted = [picked ?? [], navigator.languages, 'en'].flat();
  return (
    wanted.flatMap(
      (tag) => offered.find((known) => known === tag) ?? offered.find((known) => base(known) === base(tag)) ?? [],
    )[0] ??
    offered[0] ??
    'en'
  );
}

function languageChoice(tag: string): Choice {
  try {
    return [tag, capital(new Intl.DisplayNames([tag], { type: 'language' }).of(tag) ?? tag)];
  } catch {
    return [tag, tag];
  }
}

export function App() {
  const { screen, params } = useRoute();
  const [epoch, setEpoch] = useState(0);
  const [state, setState] = useState<{ overview?: Workbench['overview']; error?: ApiError }>({});
  const [locked, setLocked] = useState(false);
  const [picked, setPicked] = useState(localStorage.getItem(LANGUAGE));
  const main = useRef<HTMLElement>(null);
  const refresh = () => setEpoch((count) => count + 1);
  useEffect(() => addEventListener('unauthorized', () => setLocked(true)), []);
  useEffect(() => {
    call<Workbench['overview']>('GET', 'overview').then(
      (overview) => setState({ overview }),
      (error) => setState((last) => ({ ...last, error })),
    );
  }, [epoch, screen]);
  useEffect(() => {
    const first = document.title === 'latticematch';
    document.title = `${capital(screen)} · latticematch`;
    if (first) return;
    scrollTo(0, 0);
    main.current?.focus({ preventScroll: true });
  }, [screen]);

  const { overview, error } = state;
  const lang = preferredLanguage(overview?.languages ?? [], picked);
  // The server builds its type-ahead index at the first call, which should come before the first key.
  useEffect(() => {
    if (overview?.version) call('GET', 'suggest', { q: '', lang }).catch(() => {});
  }, [overview?.version, lang]);
  const pick = (tag: string) => {
    localStorage.setItem(LANGUAGE, tag);
    setPicked(tag);
  };
  const unlock = () => {
    setLocked(false);
    setState({});
    refresh();
  };
  const content = () => {
    if (locked) return <TokenForm onAccepted={unlock} />;
    if (!overview) return error ? <Failure error={error} retry={refresh} /> : <Skeleton />;
    if (overview.version === 0) return <NoOntology refresh={refresh} />;
    return (
      <WorkbenchContext.Provider value={{ overview, lang, params, epoch, refresh }}>
        <Screen key={screen} name={screen} />
      </WorkbenchContext.Provider>
    );
  };
  return (
    <>
      <button type="button" class="skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <header class="top">
        <a class="brand" href="#/find">
          <img src={logo} alt="" width="26" height="26" />
          latticematch
        </a>
        <nav aria-label="Screens">
          {[...SCREENS.keys()].map((name) => (
            <a key={name} href={link(name)} aria-current={name === screen ? 'page' : undefined}>
              {capital(name)}
            </a>
          ))}
        </nav>
        <div class="actions">
          {overview && overview.languages.length > 1 && (
            <Select
              compact
              label="Language of skills"
              value={lang}
              choices={overview.languages.map(languageChoice)}
              onChange={pick}
            />
          )}
          {hasToken() && !locked && (
            <button type="button" class="quiet" onClick={signOut}>
              Sign out
            </button>
          )}
        </div>
      </header>
      <main ref={main} tabIndex={-1}>
        {content()}
      </main>
      {overview && !locked && overview.version > 0 && (
        <footer>
          {counted(overview.given, 'candidate')} · {counted(overview.requested - overview.occupations, 'job')}
          {overview.occupations > 0 && ` · ${counted(overview.occupations, 'standard occupation')}`} ·{' '}
          {counted(overview.conceptCount, 'concept')} in version {overview.version} · <a href="openapi.json">API</a>
        </footer>
      )}
    </>
  );
}

function signOut(): void {
  forgetToken();
  location.reload();
}

function Screen({ name }: { name: string }) {
  const [error, reset] = useErrorBoundary();
  useEffect(() => {
    addEventListener('hashchange', reset);
    return () => removeEventListener('hashchange', reset);
  });
  const Content = SCREENS.get(name);
  if (Content && !error) return <Content />;
  return (
    <Empty title="This link cannot be shown">
      <p>It may have been cut short when it was copied.</p>
      <a class="button primary" href="#/find">
        Start again
      </a>
    </Empty>
  );
}

function NoOntology({ refresh }: { refresh(): void }) {
  return (
    <Empty title="Nothing has been loaded yet">
      <p>
        Whoever runs this server loads the skills with <code>latticematch import</code>, and candidates and jobs with{' '}
        <code>latticematch ingest</code>.
      </p>
      <button type="button" onClick={refresh}>
        Look again
      </button>
    </Empty>
  );
}
