import { useState } from 'preact/hooks';
import { type ApiError, call, forgetToken, setToken } from './lib/api.js';

export function TokenForm({ onAccepted }: { onAccepted(): void }) {
  const [text, setText] = useState('');
  const [refusal, setRefusal] = useState('');
  const submit = (event: Event) => {
    event.preventDefault();
    setToken(text.trim());
    call('GET', 'status').then(onAccepted, ({ code, message }: ApiError) => {
      forgetToken();
      setRefusal(code === 'unauthorized' || /[^ -~]/.test(text) ? 'That token was not accepted.' : message);
    });
  };
  return (
    <form class="card stack token" onSubmit={submit}>
      <h1>Enter your access token</h1>
      <p class="muted">
        This server holds personal data. Whoever runs it can give you the token, which is kept only in this tab.
      </p>
      <label class="field">
        <span>Access token</span>
        <input
          type="password"
          required
          autocomplete="current-password"
          value={text}
          onInput={(event) => setText(event.currentTarget.value)}
        />
      </label>
      {refusal && (
        <p class="notice bad" role="alert">
          {refusal}
        </p>
      )}
      <button type="submit" class="primary">
        Continue
      </button>
    </form>
  );
}
