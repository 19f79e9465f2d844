<quote>
  <symbol>ACME</symbol>
  <price currency="EUR">41.50</price>
</quote>
