"use strict";

const $ = (id) => document.getElementById(id);

// say shows a notice until the next action, or hides it.
function say(text = "", className = "") {
  Object.assign($("notice"), { textContent: text, className, hidden: !text, onclick: () => say() });
}

// A turn lasts for as long as the page is about one check. Work that takes time keeps the signal of its
// turn, and gives up once that is aborted: its answer would pass for that of another check.
let turn = new AbortController();

class Outdated extends Error {}

function nextTurn() {
  turn.abort(new Outdated());
  turn = new AbortController();
  return turn.signal;
}

// action makes an event handler that shows its errors to the reader.
function action(work) {
  return async (...args) => {
    say();
    try {
      await work(...args);
    } catch (error) {
      if (error instanceof Outdated) return;
      error.name === "AbortError" ? say("The search was cancelled.") : say(error.message, "bad");
    }
  };
}

async function call(name, request, signal) {
  const post = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(request), signal };
  const response = await fetch("api/" + name, request && post).catch((error) => {
    throw signal?.aborted ? signal.reason : new Error("The server does not answer. Is it still running?");
  });
  if (!response.ok) throw new Error((await response.text()).trim());
  return response;
}

const ask = async (name, request) => (await call(name, request)).json();

// newest returns a function like ask, which gives null for an answer that a later request has overtaken.
function newest() {
  let count = 0;
  return async (name, request) => {
    const mine = ++count;
    try {
      const answer = await ask(name, request);
      return mine === count ? answer : null;
    } catch (error) {
      if (mine === count) throw error;
      return null;
    }
  };
}

// search runs a check, shows its progress, and returns its last line.
async function search(request) {
  if (!$("searching").hidden) throw new Error("A search is running: cancel it first.");
  const cancel = new AbortController();
  const signal = AbortSignal.any([cancel.signal, turn.signal]);
  $("cancel").onclick = () => cancel.abort();
  $("progress").textContent = "Searching…";
  $("searching").hidden = false;
  try {
    const reader = (await call("check", request, signal)).body.pipeThrough(new TextDecoderStream()).getReader();
    for (let rest = ""; ; ) {
      const { value, done } = await reader.read();
      signal.throwIfAborted();
      if (done) throw new Error("The server stopped before the search ended.");
      const lines = (rest + value).split("\n");
      rest = lines.pop();
      for (const update of lines.map((line) => JSON.parse(line))) {
        if (!update.progress) return update;
        const { States, Depth, Memory, Elapsed } = update.progress;
        $("progress").textContent = `${States.toLocaleString("en")} states, ${Depth.faults} faults and ${Depth.steps} steps deep, ` +
          `${Math.round(Memory / 2 ** 20)} MiB, ${Math.round(Elapsed / 1e9)} s`;
      }
    }
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  } finally {
    $("searching").hidden = true;
  }
}

// pack turns a trace into text for a link. The link holds the whole run, so it outlives the server.
async function pack(trace) {
  const stream = new Blob([JSON.stringify(trace)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

async function unpack(text) {
  try {
    const bytes = Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
    const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(new TextDecoderStream()).getReader();
    for (let json = ""; json.length < 2 ** 21; ) {
      const { value, done } = await reader.read();
      if (done) return JSON.parse(json);
      json += value;
    }
  } catch {
    // Every way to fail has the message below.
  }
  throw new Error("This link is damaged: it may have been cut short.");
}
