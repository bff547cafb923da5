// Keeps state across reloads, apart for each served folder. What is too large for local storage goes
// to IndexedDB, and leaves a mark in its place.

export const folder = await (await fetch("/folder")).json();

const PREFIX = `faultcast.2.${folder.id}.`;
// Up to version 0.2, all folders shared these keys. They still share the language.
const SHARED = "faultcast.1.";
const LANGUAGE = `${SHARED}language`;
const MARK = "in IndexedDB ";

const large = new Map();
const unsaved = new Set();
const nameOf = (key) => (SHARED + key === LANGUAGE ? LANGUAGE : PREFIX + key);

function storedNames(prefix) {
  try {
    return Object.keys(localStorage).filter((name) => name.startsWith(prefix));
  } catch {
    return []; // The user has turned storage off.
  }
}

let database;

async function inDatabase(mode, act) {
  database ??= new Promise((resolve, reject) => {
    const opening = indexedDB.open("faultcast");
    opening.onupgradeneeded = () => opening.result.createObjectStore("state");
    Object.assign(opening, { onsuccess: () => resolve(opening.result), onerror: () => reject(opening.error) });
  });
  const transaction = (await database).transaction("state", mode);
  const request = act(transaction.objectStore("state"));
  return new Promise((resolve, reject) =>
    Object.assign(transaction, { oncomplete: () => resolve(request.result), onabort: () => reject(transaction.error) }));
}

async function load(name) {
  if (!localStorage.getItem(name)?.startsWith(MARK)) return void large.delete(name);
  large.set(name, await inDatabase("readonly", (store) => store.get(name)).catch(() => null));
}

async function keepLarge(name, text) {
  large.set(name, text);
  unsaved.add(name);
  await inDatabase("readwrite", (store) => store.put(text, name));
  if (large.get(name) !== text) return;
  localStorage.setItem(name, MARK + Date.now());
  unsaved.delete(name);
}

function write(name, text) {
  try {
    localStorage.setItem(name, text);
    unsaved.delete(name);
    if (large.delete(name)) inDatabase("readwrite", (store) => store.delete(name)).catch(() => {});
  } catch {
    keepLarge(name, text).catch(() => {}); // It then stays unsaved, so the page asks before a reload.
  }
}

// What an earlier version stored names no folder, so it goes to the first that is opened.
function adoptEarlierState() {
  for (const old of storedNames(SHARED)) {
    const [name, text] = [nameOf(old.slice(SHARED.length)), localStorage.getItem(old)];
    if (large.has(name) || localStorage.getItem(name) !== null) continue;
    localStorage.removeItem(old);
    write(name, text);
  }
}

export function kept(key, fallback) {
  adoptEarlierState();
  try {
    return JSON.parse(large.get(nameOf(key)) ?? localStorage.getItem(nameOf(key))) ?? fallback;
  } catch {
    return fallback;
  }
}

export const keep = (key, value) => write(nameOf(key), JSON.stringify(value ?? null));

// Calls back with the key of what another tab has kept.
export function onKeptElsewhere(changed) {
  addEventListener("storage", async ({ key: name }) => {
    if (!name?.startsWith(PREFIX)) return;
    await load(name);
    changed(name.slice(PREFIX.length));
  });
}

addEventListener("beforeunload", (event) => {
  document.activeElement?.blur(); // This commits the field that is being typed in.
  if (unsaved.size) event.preventDefault();
});

await Promise.all(storedNames(PREFIX).map(load));
