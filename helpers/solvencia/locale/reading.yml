# Every message is a pair: English, Spanish.
millions: ["{value:,.2f} million", "{value:,.2f} millones"]
read_sheet:
  - "{file}: read from the sheet “{sheet}”."
  - "{file}: se leyó la hoja «{sheet}»."
read_titles:
  - "{file}: the text above row {row} was taken as titles."
  - "{file}: el texto anterior a la fila {row} se tomó como títulos."
read_columns:
  - "{file}: dates come from the column “{date}” and amounts from “{amount}”."
  - "{file}: las fechas provienen de la columna «{date}» y los importes de «{amount}»."
read_footer:
  - "{file}: row {row} is a total or a footnote and was set aside."
  - "{file}: la fila {row} es un total o una nota al pie y se apartó."
read_code_page:
  - "{file} is not Unicode, so it was read as Windows-1252."
  - "{file} no está en Unicode, así que se leyó como Windows-1252."
read_currency_thousands:
  - "{file}: in amounts such as “{example}” the separator was read as thousands."
  - "{file}: en importes como «{example}» el separador se leyó como de miles."
read_total_differs:
  - "{file}: the total in row {row} is {stated:amount}, but the rows above it add up to {found:amount}."
  - "{file}: el total de la fila {row} es {stated:amount}, pero las filas anteriores suman {found:amount}."
index_monthly:
  - "The index is monthly: every day takes the value of its month."
  - "El índice es mensual: cada día toma el valor de su mes."
index_carried:
  - "Dates that fall in a gap of the index and take its latest earlier value: {count:,}."
  - "Fechas que caen en un hueco del índice y toman su último valor anterior: {count:,}."
