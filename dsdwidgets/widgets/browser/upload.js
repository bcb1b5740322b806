// Runs when a file is chosen or text is pasted. It types the file, a piece at a time, into a hidden text box, which the
// kernel empties to ask for the next piece. No message is ever near the websocket's limit.
(async (input, limit) => {
  const file = input.files ? input.files[0] : input.value.trim() && new File([input.value], "The pasted text");
  if (!file) return;
  const box = input.closest(".dsd-upload").querySelector(".dsd-pipe input");
  const progress = input.closest(".dsd-upload").querySelector("output");
  const ticket = (box.ticket = {});
  if (!input.files) await new Promise((wake) => setTimeout(wake, 250)); // until the typing pauses
  const send = async (message) => {
    box.value = JSON.stringify({ name: file.name, size: file.size, ...message });
    box.dispatchEvent(new Event("input", { bubbles: true }));
    for (let waited = 0; box.value && box.ticket === ticket; waited += 10) {
      if (waited > 300000) throw new Error("the kernel does not answer");
      await new Promise((wake) => setTimeout(wake, 10));
    }
  };
  const encode = (blob) =>
    new Promise((done, failed) => {
      const reader = new FileReader();
      reader.onload = () => done(reader.result.split(",")[1] || "");
      reader.onerror = () => failed(reader.error);
      reader.readAsDataURL(blob);
    });
  try {
    let offset = 0;
    do {
      progress.textContent = `${Math.floor((100 * offset) / (file.size || 1))}% sent`;
      const data = file.size > limit ? "" : await encode(file.slice(offset, offset + 750000));
      if (box.ticket !== ticket) return;
      await send({ offset, data });
      offset += 750000;
    } while (offset < file.size && file.size <= limit);
    progress.textContent = input.files ? file.name : "";
  } catch (error) {
    progress.textContent = `Could not send ${file.name}: ${error.message}`;
  }
  if (input.files) input.value = "";
})
