// A task's answer comes in parts, a line of JSON each. Hanging up cancels it.

const token = new URLSearchParams(location.search).get("token");

/** Calls `onPart` with each part. It never throws: trouble comes as a part with `faults`. */
export async function ask(task, request, onPart, signal) {
  for await (const part of parts(task, request, signal)) {
    if (!signal?.aborted) onPart(part);
  }
}

async function* parts(task, request, signal) {
  try {
    const response = await fetch(`/api/${task}?token=${encodeURIComponent(token)}`, {
      method: "POST",
      headers: { "Content-Type": "application/json" },
      body: JSON.stringify(request),
      signal,
    });
    if (!response.ok) return yield { faults: [{ text: await response.text() }] };
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let rest = "", chunk; !(chunk = await reader.read()).done; ) {
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop();
      yield* lines.map((line) => JSON.parse(line));
    }
  } catch {
    const text = "The workbench does not answer. Download the scenario, and start it again.";
    if (!signal?.aborted) yield { faults: [{ text }] };
  }
}
