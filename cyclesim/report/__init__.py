"""Tables, plots and the HTML page, made from results. No physics is computed here."""
