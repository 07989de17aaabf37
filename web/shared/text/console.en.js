// Every word of the console, in English.
export default {
  "app.name": "Antiphase",
};
