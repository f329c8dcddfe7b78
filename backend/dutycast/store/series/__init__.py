"""Series and their vintages: importing, deriving and reading them."""
