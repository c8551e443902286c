"""Stage 5: group sensors into regions and average over them."""
