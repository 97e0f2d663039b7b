"""Rebuilds a CaptureRig composite in Blender's compositor, from the files beside this script.

    blender --python blender.py                                    opens with the nodes set up
    blender --background --python blender.py -- BACKGROUND OUT     renders OUT, a PNG

composite = foreground + transmittance * (the background, read at the ST-map), at the matte's size.
It is written for Blender 3.4 to 5.
"""
import os
import sys

import bpy
import numpy

HERE = os.path.dirname(os.path.abspath(__file__))
ARGUMENTS = [os.path.abspath(path) for path in sys.argv[sys.argv.index("--") + 1:]] if "--" in sys.argv else []
# Blender 5 keeps the compositor in a node group, and shares the shader's Mix node.
IS_GROUP = bpy.app.version >= (5, 0, 0)

scene = bpy.context.scene
if IS_GROUP:
    tree = scene.compositing_node_group = bpy.data.node_groups.new("CaptureRig", "CompositorNodeTree")
    tree.interface.new_socket("Image", in_out="OUTPUT", socket_type="NodeSocketColor")
else:
    scene.use_nodes = True
    tree = scene.node_tree
    tree.nodes.clear()


def node(kind, column, row):
    made = tree.nodes.new(kind)
    made.location = (260 * column, -330 * row)
    return made


def image(path, row, data=True):
    made = node("CompositorNodeImage", 0, row)
    made.image = bpy.data.images.load(os.path.join(HERE, path))
    made.label = os.path.basename(path)
    if data:
        made.image.colorspace_settings.name = "Non-Color"
    return made.outputs[0]


def filling_the_frame(socket, width, height):
    """Cuts and scales the picture itself: Blender 5's Scale node cuts nothing off, and Map UV would squeeze it all in."""
    picture = socket.node.image
    across, down = picture.size
    if (across, down) == (width, height):
        return socket
    pixels = numpy.empty(across * down * 4, numpy.float32)
    picture.pixels.foreach_get(pixels)
    scale = min(across / width, down / height)
    columns, rows = max(1, round(width * scale)), max(1, round(height * scale))
    left, bottom = (across - columns) // 2, (down - rows) // 2
    middle = pixels.reshape(down, across, 4)[bottom:bottom + rows, left:left + columns]
    cut = bpy.data.images.new("Background", columns, rows, alpha=True, float_buffer=picture.is_float)
    if not picture.is_float:
        cut.colorspace_settings.name = picture.colorspace_settings.name
    cut.pixels.foreach_set(numpy.ascontiguousarray(middle).ravel())
    cut.scale(width, height)
    cut.pack()
    socket.node.image = cut
    return socket.node.outputs[0]


def refract(picture, stmap):
    made = node("CompositorNodeMapUV", 2, 0.5)
    tree.links.new(picture, made.inputs[0])
    tree.links.new(stmap, made.inputs[1])
    return made.outputs[0]


def mix(blend, column, below, above, share=None):
    made = node("ShaderNodeMix" if IS_GROUP else "CompositorNodeMixRGB", column, 1)
    made.blend_type = blend
    if IS_GROUP:
        made.data_type = "RGBA"
    # The shader's node has sockets of the same names for every type.
    first, second = [socket for socket in made.inputs if socket.type == "RGBA"]
    tree.links.new(below, first)
    tree.links.new(above, second)
    made.inputs[0].default_value = 1
    if share is not None:
        tree.links.new(share, made.inputs[0])
    return next(socket for socket in made.outputs if socket.type == "RGBA")


stmap = image("stmap.exr", 1)
scene.render.resolution_x, scene.render.resolution_y = stmap.node.image.size
scene.render.resolution_percentage = 100
scene.render.dither_intensity = 0
scene.view_settings.view_transform = "Standard"

chosen = image(ARGUMENTS[0] if ARGUMENTS else "background.png", 0, data=False)
background = filling_the_frame(chosen, *stmap.node.image.size)
tinted = mix("MULTIPLY", 3, refract(background, stmap), image("transmittance.exr", 2))
lit = mix("ADD", 4, tinted, image("foreground.exr", 3))
# Map UV softens even where nothing is bent, so the background is passed through away from the object.
result = mix("MIX", 5, background, lit, share=image("coverage.png", 4))
for row, kind in enumerate(["NodeGroupOutput" if IS_GROUP else "CompositorNodeComposite", "CompositorNodeViewer"]):
    tree.links.new(result, node(kind, 6, 1 + row).inputs[0])

if len(ARGUMENTS) > 1:
    scene.render.image_settings.file_format = "PNG"
    scene.render.image_settings.color_mode = "RGB"
    bpy.ops.render.render()
    bpy.data.images["Render Result"].save_render(ARGUMENTS[1])
